namespace BeamCluster.Cluster;

/// <summary>Calls cells, and calls again while their silo fails over.</summary>
internal sealed class CellGrains(IGrainFactory grains, TimeProvider clock)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <summary>Whether a grain call may succeed if it is simply made again soon.</summary>
    public static bool IsPassing(Exception failure) =>
        failure is OrleansException or TimeoutException or StoreConflictException or OperationCanceledException;

    /// <summary>How long to wait after so many failures in a row: from 20 ms to about a second, and spread out.</summary>
    public static TimeSpan Backoff(int failures) =>
        TimeSpan.FromMilliseconds(Math.Min(20 << Math.Min(failures, 6), 800) * (0.75 + Random.Shared.NextDouble() / 2));

    /// <summary>A cell, for callers that retry in their own way.</summary>
    public ICellGrain this[string cellId] => grains.GetGrain<ICellGrain>(cellId);

    /// <exception cref="TimeoutException">The cell did not answer in time.</exception>
    public Task<T> CallAsync<T>(string cellId, Func<ICellGrain, Task<T>> call, CancellationToken cancellation) =>
        CallGrainAsync(cellId, call, cancellation);

    /// <summary>The same for any grain whose calls are safe to repeat.</summary>
    public async Task<T> CallGrainAsync<TGrain, T>(string key, Func<TGrain, Task<T>> call, CancellationToken cancellation)
        where TGrain : IGrainWithStringKey
    {
        var began = clock.GetTimestamp();
        for (var failures = 0; ; failures++)
        {
            try
            {
                return await call(grains.GetGrain<TGrain>(key)).WaitAsync(cancellation);
            }
            catch (Exception failure) when (IsPassing(failure) && !cancellation.IsCancellationRequested)
            {
                if (clock.GetElapsedTime(began) > Patience)
                    throw new TimeoutException($"{key} did not answer within {Patience.TotalSeconds} s.", failure);
                await Task.Delay(Backoff(failures), clock, cancellation);
            }
        }
    }

    /// <inheritdoc cref="CallAsync{T}"/>
    public Task CallAsync(string cellId, Func<ICellGrain, Task> call, CancellationToken cancellation) => CallAsync(
        cellId,
        async cell =>
        {
            await call(cell);
            return true;
        },
        cancellation);
}
