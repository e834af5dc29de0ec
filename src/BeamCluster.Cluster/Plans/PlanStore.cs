using BeamCluster.Beamforming;
using Google.Protobuf;
using Grpc.Core;

namespace BeamCluster.Cluster;

/// <summary>A plan's state, and the version of its record.</summary>
internal sealed record StoredPlan(V1.PlanJob Job, long Version);

/// <summary>
/// Plans in the store. Every change swaps the plan's own small record in the same commit, so of two activations of one plan
/// only one can go on.
/// </summary>
internal sealed class PlanStore(IStore store)
{
    public const int MaxPlans = 1000;

    private const string JobKind = "plan", InputKind = "plan-input", CheckpointKind = "plan-checkpoint", ResultKind = "plan-result";

    // Marks of the plans that have work to do, so that looking for them reads nothing on an idle cluster.
    private const string SearchKind = "plan-searching", RolloutKind = "plan-rolling-out";
    private const int LongestId = 64;

    public Task CreateAsync(V1.PlanJob job, V1.PlanInput input) => store.WriteAsync(
        StoreWrite.Put(new(JobKind, job.PlanId), 0, job.ToByteArray()),
        StoreWrite.Put(new(InputKind, job.PlanId), 0, input.ToByteArray()),
        StoreWrite.Put(new(SearchKind, job.PlanId), 0, [1]));

    /// <exception cref="RefusedException">There is no such plan.</exception>
    public async Task<StoredPlan> ReadAsync(string planId) => Parse(await RequireAsync(JobKind, planId));

    public async Task<V1.PlanInput> ReadInputAsync(string planId) =>
        V1.PlanInput.Parser.ParseFrom((await RequireAsync(InputKind, planId)).Data);

    public async Task<V1.Plan> ReadResultAsync(string planId) => V1.Plan.Parser.ParseFrom((await RequireAsync(ResultKind, planId)).Data);

    public async Task<byte[]?> ReadCheckpointAsync(string planId) => (await store.ReadAsync(new(CheckpointKind, planId)))?.Data;

    /// <summary>Oldest first. Starts that race may keep a few more than the limit.</summary>
    public async Task<V1.PlanJob[]> ListAsync() =>
        [.. (await store.ListAsync(JobKind, "", 2 * MaxPlans)).Select(entry => Parse(entry).Job)];

    /// <summary>The ids of plans that are queued or running, oldest first.</summary>
    public Task<string[]> SearchingAsync() => IdsAsync(SearchKind);

    public Task<string[]> RollingOutAsync() => IdsAsync(RolloutKind);

    /// <summary>Stores a plan's next state, with the checkpoint or the result that goes with it.</summary>
    public async Task<StoredPlan> UpdateAsync(StoredPlan before, V1.PlanJob next, byte[]? checkpoint = null, V1.Plan? result = null)
    {
        var id = next.PlanId;
        List<StoreWrite> writes = [StoreWrite.Put(new(JobKind, id), before.Version, next.ToByteArray())];
        if (result is not null)
            writes.Add(StoreWrite.Put(new(ResultKind, id), 0, result.ToByteArray()));

        var searchEnds = before.Job.IsSearching() && !next.IsSearching();
        if (searchEnds)
            writes.Add(StoreWrite.Delete(new(SearchKind, id), 1));
        if (checkpoint is not null || searchEnds)
        {
            var version = (await store.ReadAsync(new(CheckpointKind, id)))?.Version ?? 0;
            if (checkpoint is not null)
                writes.Add(StoreWrite.Put(new(CheckpointKind, id), version, checkpoint));
            else if (version > 0)
                writes.Add(StoreWrite.Delete(new(CheckpointKind, id), version));
        }

        if (before.Job.IsRollingOut() != next.IsRollingOut())
            writes.Add(next.IsRollingOut() ? StoreWrite.Put(new(RolloutKind, id), 0, [1]) : StoreWrite.Delete(new(RolloutKind, id), 1));
        await store.WriteAsync(writes);
        return new(next, before.Version + 1);
    }

    /// <summary>Deletes a plan that is not busy.</summary>
    public Task DeleteAsync(StoredPlan plan)
    {
        var id = plan.Job.PlanId;
        List<StoreWrite> writes = [StoreWrite.Delete(new(JobKind, id), plan.Version), StoreWrite.Delete(new(InputKind, id), 1)];
        if (plan.Job.HasResult())
            writes.Add(StoreWrite.Delete(new(ResultKind, id), 1));
        return store.WriteAsync(writes);
    }

    private static StoredPlan Parse(StoreEntry entry) => new(V1.PlanJob.Parser.ParseFrom(entry.Data), entry.Version);

    private async Task<string[]> IdsAsync(string kind) => [.. (await store.ListAsync(kind, "", MaxPlans)).Select(entry => entry.Key.Id)];

    private async Task<StoreEntry> RequireAsync(string kind, string planId)
    {
        var possible = planId.Length is > 0 and <= LongestId && planId.All(letter => letter == '-' || char.IsAsciiLetterOrDigit(letter));
        return (possible ? await store.ReadAsync(new(kind, planId)) : null)
            ?? throw new RefusedException(StatusCode.NotFound, $"There is no plan with the id {InputRules.Describe(planId)}.");
    }
}
