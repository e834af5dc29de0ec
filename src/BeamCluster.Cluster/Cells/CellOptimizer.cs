using Microsoft.Extensions.Logging;

namespace BeamCluster.Cluster;

/// <summary>
/// Keeps one cell's weights fresh: one solve in flight at most, with all updates in between merged. It lives on the
/// scheduler that creates it, and only the solves run elsewhere.
/// </summary>
internal sealed partial class CellOptimizer : IDisposable
{
    // The gains that place a run in the solver pool's queue, where drift has nothing to say.
    private const double OwedGain = 1;
    private const double RoutineGain = 0.2;

    private static readonly TimeSpan StoreRetry = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan FaultRetry = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestCheckPeriod = TimeSpan.FromMilliseconds(500);

    private readonly LiveCell cell;
    private readonly NeighbourExchange neighbours;
    private readonly CellSurroundings around;
    private readonly SolveSchedule schedule = new();
    private readonly CellAlarm alarm;

    private DateTimeOffset nextCheck, retryTime;
    private long checkedVersion = -1, assessedNeighbours;
    private double drift;
    private CellSettings? seenSettings;
    private StoredRevision? seenRevision, assessedRevision;

    // Something was assessed but not solved for, because of a pin or a hold time.
    private bool heldBack;
    private bool busy;
    private (SolverPool.Work Work, CancellationTokenSource Abandon)? inFlight;

    public CellOptimizer(LiveCell cell, NeighbourExchange neighbours, CellSurroundings around, Action<TimeSpan> stayFor) =>
        (this.cell, this.neighbours, this.around, alarm) = (cell, neighbours, around, new(Ring, stayFor, around.Clock));

    /// <summary>The last look at the demand, or null before the first.</summary>
    public Assessment? Latest { get; private set; }

    /// <summary>Why the last run failed, or null.</summary>
    public string? Fault { get; private set; }

    /// <summary>A solve is running, or may as soon as the interval allows.</summary>
    public bool IsPending => busy || (cell.Settings is { } settings && alarm.Time <= Now + settings.Interval + LongestCheckPeriod);

    private DateTimeOffset Now => around.Clock.GetUtcNow();

    /// <summary>Says that the cell may have changed. It costs next to nothing when a look is due anyway.</summary>
    public void Notice()
    {
        if (cell.Settings != seenSettings)
            inFlight?.Abandon.Cancel();
        if (cell.IsBehind || cell.Settings != seenSettings || !ReferenceEquals(cell.Published, seenRevision))
            WakeBy(Now);
        else if (cell.Demand.Version != checkedVersion)
            WakeBy(nextCheck);
        if (neighbours.Version != assessedNeighbours && cell.Settings is { } settings)
            WakeBy(schedule.NextTime(settings.Interval));
    }

    public void Dispose()
    {
        alarm.Dispose();
        inFlight?.Abandon.Cancel();
    }

    [LoggerMessage(LogLevel.Error, "The cell {CellId} could not be optimized, and keeps its weights.")]
    private static partial void LogFault(ILogger log, Exception failure, string? cellId);

    private void WakeBy(DateTimeOffset time) => alarm.RingBy(time < retryTime ? retryTime : time);

    private void Ring()
    {
        if (Now < retryTime)
            WakeBy(retryTime);
        else if (!busy)
            _ = WorkAsync();
        else if (inFlight is { } queued && Latest is not null && cell.Settings is { } settings)
            around.Solvers.Raise(queued.Work, Drift(settings));
    }

    private async Task WorkAsync()
    {
        busy = true;
        try
        {
            do
            {
                if (cell.IsBehind)
                    await cell.CatchUpAsync();
            }
            while (!alarm.IsStopped && await StepAsync());
        }
        catch (Exception failure)
        {
            var passing = CellGrains.IsPassing(failure) || failure is StoreUnavailableException or RefusedException;
            if (!passing)
                LogFault(around.Log, failure, cell.Settings?.CellId);
            Fault = passing ? null : failure.Message;
            WakeBy(retryTime = Now + (passing ? StoreRetry : FaultRetry));
        }
        finally
        {
            busy = false;
        }
    }

    /// <summary>Does the one run that is due, or sets the alarm for the next and returns false.</summary>
    private async Task<bool> StepAsync()
    {
        if (cell.Settings?.Incarnation != seenSettings?.Incarnation)
            (Latest, heldBack) = (null, false);
        var settingsChanged = cell.Settings != seenSettings;
        (seenSettings, seenRevision) = (cell.Settings, cell.Published);
        if (seenSettings is not { } settings || seenRevision is not { } current)
            return false;

        var solve = new CellSolve(settings, cell.Demand, current);
        var moved = Drift(settings);
        if (solve.IsOwed)
            return await RunAsync(solve, OwedGain, optimize: true);
        if (Latest is null && cell.Demand.Size == 0 && !settings.Coordinates)
            return false;

        var freeTime = current.Weights.Mode == V1.WeightsMode.Pinned ? DateTimeOffset.MaxValue
            : current.Weights.Mode == V1.WeightsMode.Idle || settings.HoldTime == TimeSpan.Zero ? DateTimeOffset.MinValue
            : current.Weights.PublishTime.ToDateTimeOffset() + settings.HoldTime;
        var free = Now >= freeTime;

        // After a restart, weights that were made for this very demand are left alone.
        var differs = current.DemandVersion != cell.Demand.Version;
        if (Latest is null || settingsChanged || !ReferenceEquals(assessedRevision, current))
        {
            heldBack |= differs && !free;
            return await RunAsync(solve, current.Weights.Mode == V1.WeightsMode.Idle ? OwedGain : RoutineGain, free && differs);
        }

        var forNeighbours = neighbours.Version != assessedNeighbours;
        var due = forNeighbours || (heldBack && free) ? schedule.NextTime(settings.Interval) : schedule.DueTime(moved, settings.Interval);
        if (due <= Now)
        {
            var run = forNeighbours && !heldBack ? schedule.NeighboursRun(moved, Now) : null;
            heldBack |= !free;
            return await RunAsync(solve with { NeighboursRun = run }, forNeighbours ? Math.Max(moved, RoutineGain) : moved, free);
        }

        WakeBy(due ?? DateTimeOffset.MaxValue);
        if (heldBack && !free)
            WakeBy(freeTime);
        return false;
    }

    /// <summary>How far demand has moved since the latest assessment. It is measured anew twice an interval or so at most.</summary>
    private double Drift(CellSettings settings)
    {
        if (Latest is null || cell.Demand.Version == Latest.DemandVersion)
        {
            checkedVersion = cell.Demand.Version;
            return drift = Latest is null ? 1 : 0;
        }

        if (cell.Demand.Version == checkedVersion)
            return drift;
        if (Now < nextCheck)
        {
            WakeBy(nextCheck);
            return drift;
        }

        var period = settings.Interval / 2 < LongestCheckPeriod ? settings.Interval / 2 : LongestCheckPeriod;
        (checkedVersion, nextCheck) = (cell.Demand.Version, Now + period);
        return drift = cell.Demand.Sketch(settings).DistanceTo(Latest.Sketch);
    }

    private async Task<bool> RunAsync(CellSolve solve, double gain, bool optimize)
    {
        using var abandon = new CancellationTokenSource();
        var (token, heardVersion, began) = (abandon.Token, neighbours.Version, Now);
        solve = solve with { Heard = neighbours.Gather(), Told = neighbours.Told };
        var work = around.Solvers.StartLive(gain, () =>
        {
            if (token.IsCancellationRequested)
                return null;
            began = Now;
            var outcome = solve.Run(optimize, token);
            if (optimize)
                around.Metrics.Solved(Now - began);
            return outcome;
        });
        inFlight = (work, abandon);
        await ((Task)work.Result).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        inFlight = null;
        if (abandon.IsCancellationRequested)
            return true;

        var (assessment, draft, bulletin) = (await work.Result)!;
        if (draft is not null && !await cell.PublishAsync(draft, solve.Settings, solve.Current))
            return true;
        if (bulletin is not null)
            neighbours.Tell(bulletin);

        var moved = Latest is null ? 1 : assessment.Sketch.DistanceTo(Latest.Sketch);
        if (assessment.Hotspots.Length > 0 && optimize)
            schedule.Solved(began, moved, published: draft is not null, forNeighbours: solve.NeighboursRun is not null);
        else if (assessment.Hotspots.Length > 0 && Latest is not null)
            schedule.Looked(began);
        (Latest, assessedRevision, assessedNeighbours) = (assessment, draft ?? solve.Current, heardVersion);
        (heldBack, Fault, checkedVersion, drift) = (heldBack && !optimize, null, -1, 0);
        return true;
    }
}
