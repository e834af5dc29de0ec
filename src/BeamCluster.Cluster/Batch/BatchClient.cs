using System.Runtime.CompilerServices;

namespace BeamCluster.Cluster;

/// <summary>Calls <see cref="IBatchGrain"/> from a gateway, and starts again elsewhere when the silo that ran the work dies.</summary>
internal sealed class BatchClient(IGrainFactory grains, TimeProvider clock)
{
    // Several grains, so that a gateway without a silo of its own spreads its small solves.
    private const int GrainCount = 16;

    // Half a minute of pauses outlasts a failover.
    private const int MostAttempts = 60;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private readonly Guid gateway = Guid.NewGuid();

    /// <summary>Gives a stream's items. After a failure it starts from the first again, so the caller may see some twice.</summary>
    public async IAsyncEnumerable<T> StreamAsync<T>(Func<IBatchGrain, IAsyncEnumerable<T>> call, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            var items = call(grains.GetGrain<IBatchGrain>($"{gateway:N}/{Random.Shared.Next(GrainCount)}")).GetAsyncEnumerator(cancellation);
            try
            {
                while (true)
                {
                    try
                    {
                        if (!await items.MoveNextAsync())
                            yield break;
                    }
                    catch (Exception failure) when (attempt < MostAttempts && IsLostSilo(failure) && !cancellation.IsCancellationRequested)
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

            await Task.Delay(Pause, clock, cancellation);
        }
    }

    /// <summary>Gives the one item of a stream.</summary>
    public async Task<T> CallAsync<T>(Func<IBatchGrain, IAsyncEnumerable<T>> call, CancellationToken cancellation) =>
        await StreamAsync(call, cancellation).FirstAsync(cancellation);

    // A silo that stops cancels its work.
    private static bool IsLostSilo(Exception failure) =>
        failure is OrleansException or TimeoutException or EnumerationAbortedException or OperationCanceledException;
}
