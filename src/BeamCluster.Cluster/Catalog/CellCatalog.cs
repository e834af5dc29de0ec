using Microsoft.Extensions.Hosting;

namespace BeamCluster.Cluster;

/// <summary>
/// A process's copy of all cells' settings. Every change also adds an entry to one small journal, so finding out that
/// nothing changed takes one read.
/// </summary>
internal sealed class CellCatalog(IStore store, TimeProvider clock) : BackgroundService
{
    public const string CellKind = "cell";

    /// <summary>Past this many changed cells, listing all is quicker than reading each.</summary>
    public const int MostListedChanges = 64;

    public static readonly StoreKey ChangesKey = new("catalog", "cells");

    private const int PageSize = 2000;

    private static readonly TimeSpan PollPeriod = TimeSpan.FromSeconds(1);

    // A reader would rather have settings that are a moment old than wait out a store that hangs.
    private static readonly TimeSpan ReadersPatience = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private Task<CatalogSnapshot>? running, queued;
    private volatile CatalogSnapshot current = new(-1, []);
    private volatile TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>The copy as it is: up to a second behind changes made through other processes.</summary>
    public CatalogSnapshot Current => current;

    /// <summary>A copy that has every change made before this call. Calls that overlap share a read.</summary>
    public Task<CatalogSnapshot> RefreshAsync()
    {
        lock (gate)
        {
            var before = running;
            return queued ??= Task.Run(async () =>
            {
                if (before is not null)
                    await ((Task)before).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                lock (gate)
                    (running, queued) = (queued, null);
                return await LoadAsync();
            });
        }
    }

    /// <summary>A fresh copy, or the last one while the store is down.</summary>
    public async Task<CatalogSnapshot> ReadAsync()
    {
        if (current.Version < 0)
            return await RefreshAsync();
        await ((Task)RefreshAsync()).WaitAsync(ReadersPatience, clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return current;
    }

    /// <summary>A cell's settings. The store is asked only before saying that there is no such cell.</summary>
    /// <exception cref="RefusedException">There is none.</exception>
    public async ValueTask<CellSettings> RequireAsync(string cellId) =>
        current.Find(cellId) ?? (await RefreshAsync()).Find(cellId) ?? throw RefusedException.NoSuchCell(cellId);

    /// <summary>Ends once there is a newer copy than this one.</summary>
    public Task ChangedAsync(CatalogSnapshot seen)
    {
        var signal = changed.Task;
        return current == seen ? signal : Task.CompletedTask;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(PollPeriod, clock);
        do
            await ((Task)RefreshAsync()).WaitAsync(stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private async Task<CatalogSnapshot> LoadAsync()
    {
        var known = current;
        var changes = await store.ReadJournalAsync(ChangesKey, known.Version);
        if (changes.Count == 0 && known.Version >= 0)
            return known;

        var named = changes.Select(entry => CatalogChange.Parser.ParseFrom(entry.Data).CellIds).ToList();
        var ids = named.SelectMany(list => list).ToHashSet();
        var complete = changes.Count > 0 && changes[0].Version == known.Version + 1 && named.All(list => list.Count > 0);
        var cells = complete && ids.Count <= MostListedChanges ? await ReadSomeAsync(known, ids) : await ReadAllAsync(known);

        current = new(changes.Count > 0 ? changes[^1].Version : 0, cells);
        Interlocked.Exchange(ref changed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        return current;
    }

    private async Task<Dictionary<string, CellSettings>> ReadSomeAsync(CatalogSnapshot known, HashSet<string> ids)
    {
        var cells = new Dictionary<string, CellSettings>(known.Cells);
        foreach (var id in ids)
        {
            if (await store.ReadAsync(new(CellKind, id)) is { } entry)
                cells[id] = Parse(known, entry);
            else
                cells.Remove(id);
        }

        return cells;
    }

    private async Task<Dictionary<string, CellSettings>> ReadAllAsync(CatalogSnapshot known)
    {
        var cells = new Dictionary<string, CellSettings>();
        for (var after = ""; ;)
        {
            var page = await store.ListAsync(CellKind, after, PageSize);
            foreach (var entry in page)
                cells[entry.Key.Id] = Parse(known, entry);
            if (page.Count < PageSize)
                return cells;
            after = page[^1].Key.Id;
        }
    }

    // Settings that did not change stay the same object, which is how grains see that they have nothing to do.
    private static CellSettings Parse(CatalogSnapshot known, StoreEntry entry)
    {
        var stored = StoredCell.Parser.ParseFrom(entry.Data);
        return known.Find(entry.Key.Id) is { } same && same.Etag == stored.Cell.Etag
            ? same
            : new(stored.Cell, stored.Incarnation, entry.Version);
    }
}
