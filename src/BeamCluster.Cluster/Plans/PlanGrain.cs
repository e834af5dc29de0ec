using BeamCluster.Beamforming;
using BeamCluster.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace BeamCluster.Cluster;

/// <summary>
/// Moves one plan through its states. The store holds them all, so after any failure the work is dropped, and the next
/// <see cref="TendAsync"/> takes it up from there.
/// </summary>
[Reentrant]
[GrainType("plan")]
internal sealed partial class PlanGrain(
    PlanStore plans, PlanSearch search, PlanRollouts rollouts, TimeProvider clock, ILogger<PlanGrain> log)
    : Grain, IPlanGrain, IDisposable
{
    private const int SearchesAtOnce = 3;

    // A plan that takes its silo down, by its memory for one, must not do so for ever.
    private const int MostRuns = 20;

    private readonly SemaphoreSlim turn = new(1);
    private StoredPlan? stored;
    private Task work = Task.CompletedTask;
    private CancellationTokenSource stopWork = new();
    private double progress;

    private string PlanId => this.GetPrimaryKeyString();

    public Task<PlanJob> TendAsync() => ChangeAsync(_ => null);

    public Task<PlanJob> CancelAsync() => ChangeAsync(job =>
    {
        job.Require(job.IsSearching() || job.State == PlanState.Cancelled, "only a queued or running plan can be cancelled");
        return job.IsSearching() ? Ended(job, PlanState.Cancelled) : null;
    });

    public Task<PlanJob> ApplyAsync() => ChangeAsync(job =>
    {
        job.Require(job.HasResult() && job.State != PlanState.Undoing, "only a finished plan can be applied");
        return job.State == PlanState.Applying ? null : new(job) { State = PlanState.Applying, Progress = 0, Rollout = null };
    });

    public Task<PlanJob> UndoAsync() => ChangeAsync(job =>
    {
        job.Require(job.HasResult() && job.State is not (PlanState.Done or PlanState.Applying),
            "only a plan that was applied can be undone");
        return job.State == PlanState.Undoing ? null : new(job) { State = PlanState.Undoing, Progress = 0, Rollout = null };
    });

    public async Task<PlanJob?> DeleteAsync()
    {
        try
        {
            var last = await ChangeAsync(job => job.IsSearching() ? Ended(job, PlanState.Cancelled) : null);
            await WithTurnAsync(async plan =>
            {
                plan.Job.Require(!plan.Job.IsBusy() && plan.Job.State != PlanState.Applied, "it must be undone before it is deleted");
                await plans.DeleteAsync(plan);
                stored = null;
            });
            return last;
        }
        catch (RefusedException gone) when (gone.Code == StatusCode.NotFound)
        {
            return null;
        }
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        await stopWork.CancelAsync();

    public void Dispose() => stopWork.Cancel();

    private PlanJob Ended(PlanJob job, PlanState state) => new(job) { State = state, EndTime = clock.GetUtcNow().ToTimestamp() };

    /// <summary>Stores the state that a step gives, if any, and sees that the state's work is running.</summary>
    private async Task<PlanJob> ChangeAsync(Func<PlanJob, PlanJob?> step)
    {
        PlanJob? result = null;
        await WithTurnAsync(async plan =>
        {
            if (step(plan.Job) is { } next)
            {
                stopWork.Cancel();
                stored = plan = await plans.UpdateAsync(plan, next);
            }

            if (work.IsCompleted && plan.Job.IsBusy() && await MayStartAsync(plan.Job))
            {
                if (plan.Job.IsSearching())
                    stored = plan = await plans.UpdateAsync(plan, Begun(plan.Job));
                stopWork.Dispose();
                (stopWork, progress) = (new(), plan.Job.Progress);
                work = plan.Job.IsBusy() ? WorkAsync(plan.Job.State, stopWork.Token) : work;
            }

            result = work.IsCompleted || stopWork.IsCancellationRequested
                ? plan.Job
                : new(plan.Job) { Progress = Math.Max(progress, plan.Job.Progress) };
        });
        return result!;
    }

    private async Task<bool> MayStartAsync(PlanJob job) =>
        job.State != PlanState.Queued || Array.IndexOf(await plans.SearchingAsync(), PlanId) < SearchesAtOnce;

    private PlanJob Begun(PlanJob job) => job.RunCount < MostRuns
        ? new(job) { State = PlanState.Running, RunCount = job.RunCount + 1 }
        : new(Ended(job, PlanState.Failed)) { Failure = $"Its search was broken off {MostRuns} times. The silos' logs may say why." };

    private async Task WithTurnAsync(Func<StoredPlan, Task> step)
    {
        await turn.WaitAsync();
        try
        {
            await step(stored ??= await plans.ReadAsync(PlanId));
        }
        catch (Exception failure) when (failure is StoreConflictException or StoreUnavailableException)
        {
            stored = null;
            stopWork.Cancel();
            throw;
        }
        finally
        {
            turn.Release();
        }
    }

    private async Task WorkAsync(PlanState state, CancellationToken cancellation)
    {
        // The caller still has the turn.
        await Task.Yield();
        try
        {
            if (state == PlanState.Running)
            {
                await SearchAsync(cancellation);
                return;
            }

            var (applying, report) = (state == PlanState.Applying, (Action<double>)(share => progress = share));
            var rollout = await (applying
                ? rollouts.ApplyAsync(PlanId, report, cancellation)
                : rollouts.UndoAsync(PlanId, report, cancellation));
            await SaveAsync(
                job => new(job) { State = applying ? PlanState.Applied : PlanState.Undone, Progress = 1, Rollout = rollout }, cancellation);
        }
        catch (Exception failure)
        {
            if (!cancellation.IsCancellationRequested)
                LogBrokenOff(PlanId, failure.Message);
        }
    }

    private async Task SearchAsync(CancellationToken cancellation)
    {
        Plan plan;
        try
        {
            plan = await search.RunAsync(
                PlanId,
                share => progress = Math.Max(progress, share),
                (checkpoint, share) => SaveAsync(job => new(job) { Progress = share }, cancellation, checkpoint),
                cancellation);
        }
        catch (Exception failure) when (failure is not (OperationCanceledException or StoreConflictException or StoreUnavailableException))
        {
            if (failure is not InvalidInputException)
                LogFailed(PlanId, failure);
            await SaveAsync(job => new(Ended(job, PlanState.Failed)) { Failure = failure.Message }, cancellation);
            return;
        }

        var summary = new Plan
        {
            Optimized = plan.Optimized,
            Passive = plan.Passive,
            Alone = plan.Alone,
            StrongestBeam = plan.StrongestBeam,
            PassiveTiltDeg = plan.PassiveTiltDeg,
            AreaKm2 = plan.AreaKm2,
            Warnings = { plan.Warnings },
        };
        await SaveAsync(job => new(Ended(job, PlanState.Done)) { Progress = 1, Summary = summary }, cancellation, result: plan);
    }

    /// <summary>Stores what the work has found, unless the plan has meanwhile gone another way.</summary>
    private Task SaveAsync(Func<PlanJob, PlanJob> step, CancellationToken cancellation, byte[]? checkpoint = null, Plan? result = null) =>
        WithTurnAsync(async plan =>
        {
            cancellation.ThrowIfCancellationRequested();
            stored = await plans.UpdateAsync(plan, step(plan.Job), checkpoint, result);
        });

    [LoggerMessage(LogLevel.Warning, "Work on the plan {PlanId} was broken off, and will be taken up again: {Reason}")]
    private partial void LogBrokenOff(string planId, string reason);

    [LoggerMessage(LogLevel.Error, "The plan {PlanId} failed.")]
    private partial void LogFailed(string planId, Exception failure);
}
