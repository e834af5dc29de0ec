namespace BeamCluster.Cluster;

/// <summary>
/// A costly result that many callers poll for. It is reused for ten times as long as it took, so however many ask, making it
/// takes under a tenth of the time. While a slow one is remade, callers get the one before.
/// </summary>
/// <param name="leastLife">How long even a quick result is reused.</param>
/// <param name="clock">The clock.</param>
internal sealed class SharedResult<T>(TimeSpan leastLife, TimeProvider clock)
{
    private static readonly TimeSpan WorthWaiting = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan TooOld = TimeSpan.FromMinutes(10);

    private readonly Lock gate = new();
    private Made? latest;
    private Task<Made>? making;

    /// <param name="version">Of what it is made from. A quick result of an earlier version is not reused.</param>
    /// <param name="make">Makes it, for all callers.</param>
    public async Task<T> GetAsync(long version, Func<Task<T>> make)
    {
        while (true)
        {
            Task<Made> next;
            lock (gate)
            {
                var age = latest is null ? TimeSpan.MaxValue : clock.GetElapsedTime(latest.Ended);
                var slow = latest?.Took > WorthWaiting;
                if (latest is not null && (slow || latest.Version >= version) && (age < leastLife || age < 10 * latest.Took))
                    return latest.Value;
                next = making is { IsCompleted: false } ? making : making = Task.Run(() => MakeAsync(version, make));
                if (slow && age < TooOld)
                    return latest!.Value;
            }

            if (await next is var made && made.Version >= version)
                return made.Value;
        }
    }

    private async Task<Made> MakeAsync(long version, Func<Task<T>> make)
    {
        var began = clock.GetTimestamp();
        var made = new Made(await make(), version, clock.GetTimestamp(), clock.GetElapsedTime(began));
        lock (gate)
            return latest = made;
    }

    private sealed record Made(T Value, long Version, long Ended, TimeSpan Took);
}
