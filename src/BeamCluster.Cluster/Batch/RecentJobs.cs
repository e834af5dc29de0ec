namespace BeamCluster.Cluster;

/// <summary>Keeps what was prepared for another silo's job between its chunks. No word comes when a job ends, so entries expire.</summary>
internal sealed class RecentJobs : IDisposable
{
    private const int Capacity = 8;
    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(15);

    private readonly List<(string Id, Lazy<object> Prepared, long LastUse)> entries = [];
    private readonly SolverPool pool;
    private readonly TimeProvider clock;
    private readonly ITimer sweep;

    public RecentJobs(SolverPool pool, TimeProvider clock)
    {
        (this.pool, this.clock) = (pool, clock);
        sweep = clock.CreateTimer(_ => DropExpired(), null, Lifetime, Lifetime);
    }

    public T GetOrPrepare<T>(string id, Func<T> prepare)
        where T : class
    {
        Lazy<object> prepared;
        lock (entries)
        {
            prepared = entries.Find(entry => entry.Id == id).Prepared ?? new(prepare);
            entries.RemoveAll(entry => entry.Id == id);
            if (entries.Count == Capacity)
                entries.RemoveAt(0);
            entries.Add((id, prepared, clock.GetTimestamp()));
        }

        return (T)prepared.Value;
    }

    /// <summary>For what is read from the store first. A failed read is not kept.</summary>
    public async Task<T> GetOrPrepareAsync<TStored, T>(
        string id, Func<Task<TStored>> read, Func<TStored, T> prepare, CancellationToken cancellation)
        where T : class
    {
        Lazy<object>? kept;
        lock (entries)
            kept = entries.Find(entry => entry.Id == id).Prepared;
        if (kept is { IsValueCreated: true })
            return GetOrPrepare(id, () => (T)kept.Value);

        var stored = await read();
        return await pool.RunBatchAsync(() => GetOrPrepare(id, () => prepare(stored)), cancellation);
    }

    public void Dispose() => sweep.Dispose();

    private void DropExpired()
    {
        lock (entries)
            entries.RemoveAll(entry => clock.GetElapsedTime(entry.LastUse) > Lifetime);
    }
}
