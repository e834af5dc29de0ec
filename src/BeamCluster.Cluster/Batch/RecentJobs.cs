namespace BeamCluster.Cluster;

/// <summary>Keeps what was prepared for another silo's job between its chunks. No word comes when a job ends, so entries expire.</summary>
internal sealed class RecentJobs : IDisposable
{
    private const int Capacity = 8;
    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(5);

    private readonly List<(Guid Id, Lazy<object> Prepared, long LastUse)> entries = [];
    private readonly TimeProvider clock;
    private readonly ITimer sweep;

    public RecentJobs(TimeProvider clock)
    {
        this.clock = clock;
        sweep = clock.CreateTimer(_ => DropExpired(), null, Lifetime, Lifetime);
    }

    public T GetOrPrepare<T>(Guid id, Func<T> prepare)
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

    public void Dispose() => sweep.Dispose();

    private void DropExpired()
    {
        lock (entries)
            entries.RemoveAll(entry => clock.GetElapsedTime(entry.LastUse) > Lifetime);
    }
}
