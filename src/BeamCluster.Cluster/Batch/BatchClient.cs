using System.Runtime.CompilerServices;
using Microsoft.Extensions.Hosting;

namespace BeamCluster.Cluster;

/// <summary>Calls <see cref="IBatchGrain"/> from a gateway, and starts again elsewhere when the silo that ran the work dies.</summary>
internal sealed class BatchClient(IGrainFactory grains, TimeProvider clock, IHostApplicationLifetime lifetime)
{
    // Several grains, so that a gateway without a silo of its own spreads its small solves.
    private const int GrainCount = 16;

    // Half a minute of pauses outlasts a failover. An attempt that ran for long counts as many, so that it is seldom repeated.
    private const int MostAttempts = 60, WeightOfLongAttempt = 15;
    private static readonly TimeSpan LongAttempt = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private readonly Guid gateway = Guid.NewGuid();

    /// <summary>Gives a stream's items. After a failure it starts from the first again, so the caller may see some twice.</summary>
    /// <param name="call">The call.</param>
    /// <param name="cancellation">Ends the work.</param>
    /// <param name="key">Calls with one key run on one silo, and so share what it has cached. Default: any silo, and this one if it can.</param>
    public async IAsyncEnumerable<T> StreamAsync<T>(
        Func<IBatchGrain, IAsyncEnumerable<T>> call, [EnumeratorCancellation] CancellationToken cancellation, string? key = null)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation, lifetime.ApplicationStopping);
        for (var attempt = 1; ;)
        {
            var began = clock.GetTimestamp();
            var items = call(grains.GetGrain<IBatchGrain>(key ?? $"{gateway:N}/{Random.Shared.Next(GrainCount)}"))
                .GetAsyncEnumerator(ended.Token);
            try
            {
                while (true)
                {
                    try
                    {
                        if (!await items.MoveNextAsync())
                            yield break;
                    }
                    catch (Exception failure) when (attempt < MostAttempts && IsLostSilo(failure) && !ended.IsCancellationRequested)
                    {
                        break;
                    }

                    yield return items.Current;
                }
            }
            finally
            {
                await items.DisposeAsync().AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            attempt += clock.GetElapsedTime(began) > LongAttempt ? WeightOfLongAttempt : 1;
            await Task.Delay(Pause, clock, ended.Token);
        }
    }

    /// <summary>Gives the one item of a stream.</summary>
    public async Task<T> CallAsync<T>(Func<IBatchGrain, IAsyncEnumerable<T>> call, CancellationToken cancellation, string? key = null) =>
        await StreamAsync(call, cancellation, key).FirstAsync(cancellation);

    // A silo that stops cancels its work.
    private static bool IsLostSilo(Exception failure) =>
        failure is OrleansException or TimeoutException or EnumerationAbortedException or OperationCanceledException;
}
