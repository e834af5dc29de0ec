namespace BeamCluster.Cluster;

/// <summary>
/// Fills a store from a backup. That takes many commits, so the store is marked meanwhile, and no server starts on a marked one.
/// </summary>
internal static class StoreRestore
{
    private const int WritesAtOnce = 500;

    private static readonly StoreKey Mark = new("restore", "unfinished");

    /// <summary>Whether a restore would overwrite anything but the remains of an earlier restore.</summary>
    public static async Task<bool> HoldsDataAsync(IStore store, CancellationToken cancellation) =>
        await store.ReadAsync(Mark, cancellation) is null && await store.ExportAsync(cancellation).AnyAsync(cancellation);

    public static async Task RefuseIfUnfinishedAsync(IStore store)
    {
        if (await store.ReadAsync(Mark) is not null)
            throw new StoreOpenException("A restore into this store is running, or was interrupted. Let it end, or run 'beamcluster restore' again.");
    }

    /// <summary>Replaces all that the store holds with the entries, which come by key and then by version.</summary>
    public static async Task ReplaceAsync(IStore store, IEnumerable<StoreEntry> entries, CancellationToken cancellation)
    {
        if (await store.ReadAsync(Mark, cancellation) is null)
            await store.WriteAsync(StoreWrite.Put(Mark, 0, []));

        var former = new Dictionary<StoreKey, long>();
        await foreach (var entry in store.ExportAsync(cancellation).Where(entry => entry.Key != Mark))
            former[entry.Key] = entry.Version;

        var writes = former.Select(record => StoreWrite.Delete(record.Key, record.Value)).Concat(Replay(entries));
        foreach (var some in writes.Chunk(WritesAtOnce))
        {
            cancellation.ThrowIfCancellationRequested();
            await Task.WhenAll(some.Select(write => store.WriteAsync(write)));
        }

        await store.WriteAsync(StoreWrite.Delete(Mark, 1));
    }

    private static IEnumerable<StoreWrite> Replay(IEnumerable<StoreEntry> entries)
    {
        StoreEntry? previous = null;
        foreach (var entry in entries)
        {
            yield return StoreWrite.Append(entry.Key, previous?.Key == entry.Key ? previous.Version : 0, entry.Data) with { Version = entry.Version };
            previous = entry;
        }
    }
}
