using System.Buffers;
using System.Net;
using BeamCluster.Cluster;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace BeamCluster.Gateway;

/// <summary>
/// Serves HTTP/1.1 and HTTP/2 on one cleartext port. Without TLS Kestrel speaks one protocol per listener, so a connection
/// that opens with HTTP/2's preface is handed to a second listener, which has no socket of its own.
/// </summary>
internal sealed class SharedPort : IdleListener.Factory, IConnectionListenerFactorySelector
{
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);

    private static ReadOnlySpan<byte> Http2Preface => "PRI "u8;

    public bool CanBind(EndPoint endpoint) => endpoint is NoSocket;

    public static void Share(ListenOptions port)
    {
        ConnectionDelegate? http2 = null;
        port.KestrelServerOptions.Listen(new NoSocket(), hidden =>
        {
            hidden.Protocols = HttpProtocols.Http2;
            hidden.Use(next => http2 = next);
        });

        port.Protocols = HttpProtocols.Http1;
        port.Use(http1 => async connection =>
        {
            if (await OpensWithHttp2Async(connection) is { } isHttp2)
                await (isHttp2 ? http2! : http1)(connection);
        });
    }

    /// <summary>Looks at the first bytes and leaves them unread. Null when the peer leaves or stays silent.</summary>
    private static async Task<bool?> OpensWithHttp2Async(ConnectionContext connection)
    {
        var stopping = connection.Features.Get<IConnectionLifetimeNotificationFeature>()?.ConnectionClosedRequested ?? default;
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        patience.CancelAfter(LongestSilence);
        try
        {
            var input = connection.Transport.Input;
            var first = (await input.ReadAtLeastAsync(Http2Preface.Length, patience.Token)).Buffer;
            bool? isHttp2 = first.Length < Http2Preface.Length ? null : new SequenceReader<byte>(first).IsNext(Http2Preface);
            input.AdvanceTo(first.Start);
            return isHttp2;
        }
        catch (Exception gone) when (gone is OperationCanceledException or IOException)
        {
            return null;
        }
    }

    private sealed class NoSocket : EndPoint
    {
        public override string ToString() => "http2";
    }
}
