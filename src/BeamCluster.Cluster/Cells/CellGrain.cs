using Orleans.Concurrency;

namespace BeamCluster.Cluster;

/// <summary>Gives a <see cref="LiveCell"/> its address and its scheduler. It is reentrant, so that reads pass writes.</summary>
[Reentrant]
[GrainType("cell")]
internal sealed class CellGrain(CellSurroundings around, CellGrains cells) : Grain, ICellGrain, IDisposable
{
    private static readonly TimeSpan SolvePatience = TimeSpan.FromSeconds(2);

    private LiveCell cell = null!;
    private CellOptimizer optimizer = null!;
    private CellWatchers watchers = null!;
    private NeighbourExchange neighbours = null!;
    private CellSettings? settings;
    private IGrainTimer? renewal;
    private TaskCompletionSource? nextChange;

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        var cellId = this.GetPrimaryKeyString();
        (cell, watchers) = (new(cellId, around), new(cellId, around.Clock));
        neighbours = new(cellId, cells, around.Catalog, around.Clock);
        optimizer = new(cell, neighbours, around, wait => DelayDeactivation(wait + TimeSpan.FromMinutes(1)));
        cell.Changed += Spread;
        neighbours.Heard += optimizer.Notice;
        around.Metrics.Activated(cell, optimizer);
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        watchers.Tell(null);
        Dispose();
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        if (optimizer is null)
            return;
        cell.Changed -= Spread;
        optimizer.Dispose();
        renewal?.Dispose();
        around.Metrics.Deactivated(cell);
    }

    public async Task<V1.Weights> GetWeightsAsync()
    {
        await ReadyAsync();
        return cell.Published!.Weights;
    }

    public async Task<V1.Weights?> WatchAsync(IWeightsObserver observer, long afterRevision)
    {
        var weights = await GetWeightsAsync();
        watchers.Renew(observer);
        return weights.Revision > afterRevision ? weights : null;
    }

    public async Task<V1.CellSummary> GetSummaryAsync(bool withHotspots)
    {
        await ReadyAsync();
        return CellReport.Summary(cell, optimizer.Latest, withHotspots);
    }

    public async Task<CellOutline> GetOutlineAsync()
    {
        await ReadyAsync();
        return await CellReport.OutlineAsync(cell, optimizer.Latest);
    }

    public async Task<V1.CellStatus> GetStatusAsync(bool includeBound, CancellationToken cancellation)
    {
        await ReadyAsync();
        return await CellReport.StatusAsync(cell, optimizer, around.Solvers, includeBound, cancellation);
    }

    public async Task<string> ConfigureAsync(long catalogVersion, bool awaitSolve)
    {
        await cell.CatchUpAsync(catalogVersion);
        var note = cell.Published?.Weights is { Reason: V1.RevisionReason.Hardware } weights && weights.CellEtag == cell.Settings!.Etag
            ? weights.Note
            : "";
        using var patience = awaitSolve ? new CancellationTokenSource(SolvePatience, around.Clock) : null;
        while (patience is { IsCancellationRequested: false } && cell.Settings is { } adopted
            && new CellSolve(adopted, cell.Demand, cell.Published!).IsOwed)
        {
            await (nextChange ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task.WaitAsync(patience.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        }

        return note;
    }

    public Task RecheckAsync() => cell.RecheckAsync();

    public Task<int[]> IngestAsync(long catalogVersion, byte[] reports) => cell.IngestAsync(catalogVersion, reports);

    public Task SetHotspotsAsync(long catalogVersion, GivenHotspots hotspots) => cell.SetHotspotsAsync(catalogVersion, hotspots);

    public Task NoteControllerAsync(V1.ControllerStatus said) => cell.NoteControllerAsync(said);

    public Task<V1.Weights> PinAsync(V1.Beam[] beams, string note) => cell.ReviseAsync(drafts => drafts.Pin(beams, note));

    public Task<V1.Weights> UnpinAsync() => cell.ReviseAsync(drafts => drafts.Unpin());

    public Task<V1.Weights> ApplyPlanAsync(string planId, V1.Beam[] beams) =>
        cell.ReviseAsync(drafts => drafts.Pin(beams, $"The plan {planId}.", planId));

    public Task<V1.Weights> UndoPlanAsync(string planId) => cell.ReviseAsync(drafts => drafts.UndoPlan(planId));

    public async Task<PostedBulletin?> SubscribeAsync(string listenerId, long heldStamp)
    {
        await ReadyAsync();
        return neighbours.AddListener(listenerId, heldStamp);
    }

    public Task HearAsync(PostedBulletin bulletin)
    {
        neighbours.Hear(bulletin);
        return Task.CompletedTask;
    }

    private async ValueTask ReadyAsync()
    {
        await cell.ReadyAsync();
        if (cell.Settings is null)
            throw RefusedException.NoSuchCell(this.GetPrimaryKeyString());

        // Settings whose change never reached this cell, because their gateway died, are picked up here.
        optimizer.Notice();
    }

    private void Spread()
    {
        watchers.Tell(cell.Published?.Weights);
        optimizer.Notice();
        nextChange?.SetResult();
        nextChange = null;
        if (settings == cell.Settings)
            return;

        settings = cell.Settings;
        renewal?.Dispose();
        renewal = settings is { Coordinates: true }
            ? this.RegisterGrainTimer(() => neighbours.RenewAsync(all: true), TimeSpan.Zero, NeighbourExchange.Renewal)
            : null;
        if (renewal is null)
            neighbours.RenewAsync(all: false).Ignore();
    }
}
