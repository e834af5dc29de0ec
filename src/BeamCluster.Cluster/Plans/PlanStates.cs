using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Cluster;

/// <summary>What a plan's state means.</summary>
internal static class PlanStates
{
    public static bool IsSearching(this PlanJob job) => job.State is PlanState.Queued or PlanState.Running;

    public static bool IsRollingOut(this PlanJob job) => job.State is PlanState.Applying or PlanState.Undoing;

    /// <summary>Whether it has work that some silo must do.</summary>
    public static bool IsBusy(this PlanJob job) => job.IsSearching() || job.IsRollingOut();

    public static bool HasResult(this PlanJob job) => job.Summary is not null;

    /// <exception cref="RefusedException">The state does not allow what was asked.</exception>
    public static void Require(this PlanJob job, bool allowed, string rule)
    {
        if (!allowed)
            throw new RefusedException(
                StatusCode.FailedPrecondition, $"The plan {job.PlanId} is {job.State.ToString().ToLowerInvariant()}, but {rule}.");
    }
}
