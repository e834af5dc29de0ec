using System.Net.Sockets;
using System.Runtime.CompilerServices;
using Grpc.Core;

namespace BeamCluster.Api;

/// <summary>Opens a stream again whenever it is lost, with growing pauses.</summary>
internal sealed class Reconnection(BeamClusterClientOptions options, TimeProvider clock)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    // Longer than any attempt to connect, so a silent stream that lasted this long did have its server.
    private static readonly TimeSpan SurelyConnected = TimeSpan.FromSeconds(45);

    private volatile bool hasReachedServer;

    /// <summary>For a stream that the server ended before its work was done.</summary>
    public static RpcException EndedEarly() => new(new Status(StatusCode.Unavailable, "The server ended the stream."));

    public async IAsyncEnumerable<T> RunAsync<T>(
        Func<CancellationToken, IAsyncEnumerable<T>> open, [EnumeratorCancellation] CancellationToken cancellation)
    {
        long? lostAt = null;
        for (var pause = FirstPause; ; pause = pause < LongestPause / 2 ? 2 * pause : LongestPause)
        {
            var openedAt = clock.GetTimestamp();
            var stream = open(cancellation).GetAsyncEnumerator(cancellation);
            await using (stream.ConfigureAwait(false))
            {
                while (true)
                {
                    try
                    {
                        if (!await stream.MoveNextAsync().ConfigureAwait(false))
                            yield break;
                    }
                    catch (RpcException failure)
                    {
                        cancellation.ThrowIfCancellationRequested();
                        hasReachedServer |= !FailedToConnect(failure);
                        if (!hasReachedServer || !MayPass(failure.Status))
                            throw;
                        if (lostAt is not { } since || clock.GetElapsedTime(openedAt) > SurelyConnected)
                        {
                            (lostAt, pause) = (clock.GetTimestamp(), FirstPause);
                            options.OnDisconnected?.Invoke(failure);
                        }
                        else if (clock.GetElapsedTime(since) > options.ReconnectTimeout)
                        {
                            throw;
                        }

                        break;
                    }

                    (hasReachedServer, lostAt) = (true, null);
                    yield return stream.Current;
                }
            }

            // Clients that lost one server together should not all come back together.
            await Task.Delay(pause * (0.5 + Random.Shared.NextDouble()), clock, cancellation).ConfigureAwait(false);
        }
    }

    private static bool FailedToConnect(RpcException failure) => failure.Status.DebugException is SocketException or HttpRequestException
    {
        HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError or HttpRequestError.SecureConnectionError
            or HttpRequestError.VersionNegotiationError or HttpRequestError.HttpProtocolError,
    };

    private static bool MayPass(Status status) => status.StatusCode switch
    {
        StatusCode.Unavailable => true,
        // Overload passes; a message that is too large stays so.
        StatusCode.ResourceExhausted => !status.Detail.Contains("message size", StringComparison.OrdinalIgnoreCase),
        // With a cause on this side, these are a broken connection and not the server's verdict.
        StatusCode.Internal or StatusCode.Unknown or StatusCode.Cancelled => status.DebugException is HttpRequestException or IOException,
        _ => false,
    };
}
