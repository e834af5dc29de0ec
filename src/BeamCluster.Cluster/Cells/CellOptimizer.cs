using Microsoft.Extensions.Logging;

namespace BeamCluster.Cluster;

/// <summary>
/// Keeps one cell's weights fresh: one solve in flight at most, with all updates in between merged. It lives on the
/// scheduler that creates it, and only the solves run elsewhere.
/// </summary>
internal sealed partial class CellOptimizer : IDisposable
{
    // The gains that place a run in the solver pool's queue, where drift has nothing to say.
    private const double OwedGain = 0.9;
    private const double RestartGain = 0.3;

    private static readonly TimeSpan StoreRetry = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan FaultRetry = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongWait = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongestCheckPeriod = TimeSpan.FromMilliseconds(500);

    private readonly LiveCell cell;
    private readonly CellSurroundings around;
    private readonly Action<TimeSpan> stayFor;
    private readonly SolveSchedule schedule = new();
    private readonly ITimer timer;

    private DateTimeOffset alarm = DateTimeOffset.MaxValue, nextCheck, retryTime;
    private long checkedVersion = -1;
    private double drift;
    private CellSettings? seenSettings;
    private StoredRevision? seenRevision, assessedRevision;

    // The latest assessment was not followed by a solve, because of a pin, a hold time or a restart.
    private bool unsolved;
    private bool busy, stopped;
    private (SolverPool.Work Work, CancellationTokenSource Abandon)? inFlight;

    /// <param name="cell">The cell.</param>
    /// <param name="around">Its silo.</param>
    /// <param name="stayFor">Asks to be kept in memory for so long, since something is due then.</param>
    public CellOptimizer(LiveCell cell, CellSurroundings around, Action<TimeSpan> stayFor)
    {
        (this.cell, this.around, this.stayFor) = (cell, around, stayFor);
        var scheduler = TaskScheduler.Current;
        using (ExecutionContext.SuppressFlow())
        {
            timer = around.Clock.CreateTimer(
                _ => Task.Factory.StartNew(Ring, CancellationToken.None, TaskCreationOptions.None, scheduler), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
    }

    /// <summary>The last look at the demand, or null before the first.</summary>
    public Assessment? Latest { get; private set; }

    /// <summary>Why the last run failed, or null.</summary>
    public string? Fault { get; private set; }

    /// <summary>A solve is running, or will as soon as the interval allows.</summary>
    public bool IsPending => busy || (cell.Settings is { } settings && alarm <= Now + settings.Interval + LongestCheckPeriod);

    private DateTimeOffset Now => around.Clock.GetUtcNow();

    /// <summary>Says that the cell may have changed. It costs next to nothing when a look is due anyway.</summary>
    public void Notice()
    {
        if (cell.IsBehind || cell.Settings != seenSettings || !ReferenceEquals(cell.Published, seenRevision))
        {
            if (cell.Settings != seenSettings)
                inFlight?.Abandon.Cancel();
            WakeBy(Now);
        }
        else if (cell.Demand.Version != checkedVersion)
        {
            WakeBy(nextCheck);
        }
    }

    public void Dispose()
    {
        stopped = true;
        inFlight?.Abandon.Cancel();
        timer.Dispose();
    }

    [LoggerMessage(LogLevel.Error, "The cell {CellId} could not be optimized, and keeps its weights.")]
    private static partial void LogFault(ILogger log, Exception failure, string? cellId);

    private void WakeBy(DateTimeOffset time)
    {
        time = time < retryTime ? retryTime : time;
        if (time >= alarm || stopped)
            return;
        alarm = time;

        // Timers count whole milliseconds, and one that rang early would only have to be set again.
        var wait = time - Now;
        if (wait > LongWait)
            stayFor(wait);
        timer.Change(wait > TimeSpan.Zero ? wait + TimeSpan.FromMilliseconds(2) : TimeSpan.Zero, Timeout.InfiniteTimeSpan);
    }

    private void Ring()
    {
        alarm = DateTimeOffset.MaxValue;
        if (stopped)
            return;
        if (!busy)
            _ = WorkAsync();
        else if (inFlight is { } queued && cell.Settings is { } settings)
            around.Solvers.Raise(queued.Work, Check(settings));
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
            while (!stopped && await StepAsync());
        }
        catch (Exception failure)
        {
            var passing = failure is StoreUnavailableException or StoreConflictException or TimeoutException or OperationCanceledException or RefusedException;
            if (!passing)
                LogFault(around.Log, failure, cell.Settings?.CellId);
            Fault = passing ? null : failure.Message;
            (retryTime, alarm) = (Now + (passing ? StoreRetry : FaultRetry), DateTimeOffset.MaxValue);
            WakeBy(retryTime);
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
            (Latest, checkedVersion) = (null, -1);
        (seenSettings, seenRevision) = (cell.Settings, cell.Published);
        if (seenSettings is not { } settings || seenRevision is not { } current)
            return false;

        var solve = new CellSolve(settings, cell.Demand, current);
        var moved = Check(settings);
        if (solve.IsOwed)
            return await RunAsync(solve, OwedGain, optimize: true);
        if (Latest is null && cell.Demand.Size == 0)
            return false;

        var freeTime = current.Weights.Mode switch
        {
            V1.WeightsMode.Pinned => DateTimeOffset.MaxValue,
            V1.WeightsMode.Idle => DateTimeOffset.MinValue,
            _ => current.Weights.PublishTime.ToDateTimeOffset() + settings.HoldTime,
        };
        var free = Now >= freeTime || (settings.HoldTime == TimeSpan.Zero && current.Weights.Mode != V1.WeightsMode.Pinned);
        var differs = current.DemandVersion != cell.Demand.Version;
        if (Latest is null)
            return await RunAsync(solve, current.Weights.Mode == V1.WeightsMode.Idle ? OwedGain : RestartGain, free && differs);

        var owed = unsolved && differs;
        if (schedule.DueTime(owed && free ? 1 : moved, settings.Interval) is { } due)
        {
            if (due <= Now)
                return await RunAsync(solve, Math.Max(moved, owed ? RestartGain : 0), free);
            WakeBy(due);
        }

        if (!ReferenceEquals(assessedRevision, current))
            return await RunAsync(solve, RestartGain, optimize: false);
        if (owed && !free)
            WakeBy(freeTime);
        return false;
    }

    /// <summary>How far demand has moved since the latest assessment. It is measured anew a few times an interval at most.</summary>
    private double Check(CellSettings settings)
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

        (checkedVersion, nextCheck) = (cell.Demand.Version, Now + (settings.Interval / 2 < LongestCheckPeriod ? settings.Interval / 2 : LongestCheckPeriod));
        return drift = cell.Demand.Sketch(settings).DistanceTo(Latest.Sketch);
    }

    private async Task<bool> RunAsync(CellSolve solve, double gain, bool optimize)
    {
        using var abandon = new CancellationTokenSource();
        var token = abandon.Token;
        var began = Now;
        var work = around.Solvers.StartLive(gain, () =>
        {
            token.ThrowIfCancellationRequested();
            began = Now;
            var result = solve.Run(optimize, token);
            if (optimize)
                around.Metrics.Solved(Now - began);
            return result;
        });
        inFlight = (work, abandon);
        await ((Task)work.Result).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        inFlight = null;
        if (abandon.IsCancellationRequested)
            return true;

        var (assessment, draft) = await work.Result;
        if (draft is not null && !await cell.PublishAsync(draft, solve.Settings, solve.Current))
            return true;
        if (optimize)
            schedule.Solved(began, drift, published: draft is not null);
        else if (Latest is not null && ReferenceEquals(assessedRevision, solve.Current))
            schedule.Solved(began, drift, published: true);
        (Latest, assessedRevision, unsolved, Fault, checkedVersion, drift) = (assessment, draft ?? solve.Current, !optimize, null, -1, 0);
        return true;
    }
}
