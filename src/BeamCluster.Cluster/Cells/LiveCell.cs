using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace BeamCluster.Cluster;

/// <summary>
/// One cell's stored state, and every change to it. Changes take turns, and each is written before it shows here, so
/// readers need not wait and never see what a crash could lose. Its caller keeps it on one scheduler.
/// </summary>
[SuppressMessage("Design", "CA1001",
    Justification = "A semaphore whose wait handle is never asked for holds nothing, and a late turn may still release it.")]
internal sealed class LiveCell(string cellId, CellSurroundings around)
{
    // Under a call's timeout, so that retries do not pile up behind a store that hangs.
    private static readonly TimeSpan TurnPatience = TimeSpan.FromSeconds(4);

    private readonly SemaphoreSlim turn = new(1);
    private long revision;

    // The records must be read: at first, and after a write that failed, since it may have been made all the same.
    private bool unread = true;

    /// <summary>Raised after every turn, whether or not it changed anything.</summary>
    public event Action? Changed;

    /// <summary>The settings that the published weights can be sent under, or null for a cell that does not exist.</summary>
    public CellSettings? Settings { get; private set; }

    /// <summary>Null exactly when <see cref="Settings"/> is.</summary>
    public StoredRevision? Published { get; private set; }

    public CellDemand Demand { get; private set; } = new(cellId);

    public ControllerRoll Controllers { get; private set; } = new(cellId, null);

    /// <summary>The store or the catalog may hold something that this does not.</summary>
    public bool IsBehind => unread || Settings != around.Catalog.Current.Find(cellId);

    /// <summary>Makes it fit to read. That waits only when there is nothing to serve, so a failed store stops no reader.</summary>
    public Task ReadyAsync() =>
        Settings is { } known && known.Incarnation == around.Catalog.Current.Find(cellId)?.Incarnation
            ? Task.CompletedTask
            : InTurnAsync(0, _ => Task.CompletedTask);

    /// <summary>Catches up with the store, and with the catalog at some version or later.</summary>
    public Task CatchUpAsync(long catalogVersion = 0) => InTurnAsync(catalogVersion, _ => Task.CompletedTask, mustExist: false);

    /// <summary>Takes up a revision that a second activation of this cell has published.</summary>
    public async Task RecheckAsync()
    {
        if ((await around.Store.ReadAsync(new(RevisionHistory.Kind, cellId)))?.Version > revision)
        {
            await InTurnAsync(0, _ => Task.FromResult(unread = true), mustExist: false);
            await CatchUpAsync();
        }
    }

    /// <summary>Stores <see cref="RoutedReport"/>s, given as their bytes, and gives the places of those that had counted before.</summary>
    public async Task<int[]> IngestAsync(long catalogVersion, byte[] reports)
    {
        int[] duplicates = [];
        await InTurnAsync(catalogVersion, settings =>
        {
            (var change, duplicates) = Demand.Sift(MemoryMarshal.Cast<byte, RoutedReport>(reports));
            return change is null ? Task.CompletedTask : ChangeDemandAsync(change, settings);
        });
        return duplicates;
    }

    public Task SetHotspotsAsync(long catalogVersion, GivenHotspots hotspots) =>
        InTurnAsync(catalogVersion, settings => ChangeDemandAsync(new() { Given = hotspots }, settings));

    public Task NoteControllerAsync(V1.ControllerStatus said) => InTurnAsync(0, async _ =>
    {
        if (Controllers.With(said, around.Clock.GetUtcNow()) is not { } write)
            return;
        await WriteAsync(write);
        Controllers = new(cellId, new(write.Key, write.Version, write.Data!));
    });

    /// <summary>Publishes whatever is drafted from the cell as it then is, and gives the published weights.</summary>
    public async Task<V1.Weights> ReviseAsync(Func<RevisionDrafts, StoredRevision?> draft)
    {
        V1.Weights? weights = null;
        await InTurnAsync(0, async settings =>
        {
            await ReviseAsync(settings, draft);
            weights = Published!.Weights;
        });
        return weights!;
    }

    /// <summary>Publishes a solve's result, unless the settings or the weights have changed since it began.</summary>
    public async Task<bool> PublishAsync(StoredRevision draft, CellSettings solvedFor, StoredRevision solvedFrom)
    {
        await InTurnAsync(
            0, settings => settings == solvedFor && ReferenceEquals(Published, solvedFrom) ? PublishAsync(draft) : Task.CompletedTask);
        return ReferenceEquals(Published, draft);
    }

    private async Task InTurnAsync(long catalogVersion, Func<CellSettings, Task> step, bool mustExist = true)
    {
        if (!await turn.WaitAsync(TurnPatience))
            throw new TimeoutException($"The cell {cellId} is still busy with an earlier change.");
        try
        {
            if (unread)
                await ReadAsync();
            else if (around.Catalog.Current.Version < catalogVersion || Settings is null)
                await around.Catalog.RefreshAsync();
            if (IsBehind)
                await AdoptAsync(around.Catalog.Current.Find(cellId));
            if (Settings is not null)
                await step(Settings);
            else if (mustExist)
                throw RefusedException.NoSuchCell(cellId);
        }
        finally
        {
            turn.Release();
            Changed?.Invoke();
        }
    }

    private async Task ReadAsync()
    {
        // The catalog is read second. It is then at least as new as whatever settings the newest revision was made for.
        var newest = await around.Store.ReadAsync(new(RevisionHistory.Kind, cellId));
        var settings = (await around.Catalog.RefreshAsync()).Find(cellId);
        var stored = newest is null ? null : StoredRevision.Parser.ParseFrom(newest.Data);
        if (settings is not null && stored?.Incarnation == settings.Incarnation)
        {
            var journal = around.Store.ReadJournalAsync(new(CellDemand.Kind, cellId));
            var controllers = await around.Store.ReadAsync(new(ControllerRoll.Kind, cellId));
            var demand = new CellDemand(cellId);
            foreach (var entry in await journal)
                demand.Replay(entry, settings);
            (Demand, Controllers) = (demand, new(cellId, controllers));
            if (revision != newest!.Version)
                (revision, Published) = (newest.Version, stored);
            await AdoptAsync(settings);
        }
        else
        {
            revision = newest?.Version ?? 0;
            await StartAfreshAsync(settings, hasPast: newest is not null, isBuried: stored?.Weights is null);
        }

        unread = false;
    }

    private async Task AdoptAsync(CellSettings? settings)
    {
        if (settings is null || settings.Incarnation != Published?.Incarnation)
        {
            await StartAfreshAsync(settings, hasPast: revision > 0, isBuried: Published is null);
            return;
        }

        if (Published.Weights.CellEtag != settings.Etag)
            await ReviseAsync(settings, drafts => drafts.ForNewSettings());
        Settings = settings;
    }

    /// <summary>
    /// Forgets a former cell of this name, all but its revision number, and publishes the idle beam of the new one if there is
    /// one.
    /// </summary>
    private async Task StartAfreshAsync(CellSettings? settings, bool hasPast, bool isBuried)
    {
        var (demand, controllers) = (new CellDemand(cellId), new ControllerRoll(cellId, null));
        if (settings is not null || !isBuried)
        {
            var draft = settings is null
                ? new StoredRevision()
                : await DraftAsync(settings, demand, null, drafts => drafts.Idle(V1.RevisionReason.Created));
            StoreWrite[] wipes = hasPast ? [await WipeAsync(CellDemand.Kind), await WipeAsync(ControllerRoll.Kind)] : [];
            await WriteAsync([StoreWrite.Put(new(RevisionHistory.Kind, cellId), revision, Stamp(draft)), .. wipes]);
            (revision, Published) = (revision + 1, draft);
            if (settings is not null && wipes is [var demandWipe, var controllersWipe])
            {
                demand.Apply(new(), demandWipe, settings);
                controllers = new(cellId, new(controllersWipe.Key, controllersWipe.Version, []));
            }

            if (settings is not null)
                around.Metrics.Published(draft.Weights);
        }

        (Settings, Published, Demand, Controllers) = (settings, settings is null ? null : Published, demand, controllers);

        // Emptied rather than deleted: a version that started over could match what a stale activation expects.
        async Task<StoreWrite> WipeAsync(string kind) =>
            StoreWrite.Put(new(kind, cellId), (await around.Store.ReadAsync(new(kind, cellId)))?.Version ?? 0, []);
    }

    private async Task ReviseAsync(CellSettings settings, Func<RevisionDrafts, StoredRevision?> draft)
    {
        if (await DraftAsync(settings, Demand, Published, draft) is { } next)
            await PublishAsync(next);
    }

    private Task<T> DraftAsync<T>(CellSettings settings, CellDemand demand, StoredRevision? current, Func<RevisionDrafts, T> draft) =>
        around.Solvers.StartLive(SolverPool.Awaited, () => draft(new(settings, demand.Picture(settings), current))).Result;

    private async Task PublishAsync(StoredRevision draft)
    {
        await WriteAsync(new StoreWrite(new(RevisionHistory.Kind, cellId), revision, Stamp(draft), revision + 2 - RevisionHistory.Kept));
        (revision, Published) = (revision + 1, draft);
        around.Metrics.Published(draft.Weights);
    }

    /// <summary>Every revision passes through here, so this is where none that is unsafe gets by.</summary>
    private byte[] Stamp(StoredRevision draft)
    {
        if (draft.Weights is { } weights)
        {
            if (!weights.Beams.ToModel().IsFeasible())
                throw new InvalidOperationException($"Weights for the cell {cellId} were over the power limit, and were not published.");
            (weights.Revision, weights.PublishTime) = (revision + 1, Timestamp.FromDateTimeOffset(around.Clock.GetUtcNow()));
        }

        return draft.ToByteArray();
    }

    private async Task ChangeDemandAsync(DemandChange change, CellSettings settings)
    {
        var write = Demand.WriteOf(change, settings);
        await WriteAsync(write);
        Demand.Apply(change, write, settings);
    }

    private async Task WriteAsync(params StoreWrite[] writes)
    {
        try
        {
            await around.Store.WriteAsync(writes);
        }
        catch
        {
            unread = true;
            throw;
        }
    }
}
