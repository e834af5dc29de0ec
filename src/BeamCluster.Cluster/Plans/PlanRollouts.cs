using BeamCluster.Beamforming;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace BeamCluster.Cluster;

/// <summary>
/// Takes a plan's weights to the live cells and back. Each cell's part is safe to repeat, so a broken rollout is simply run again.
/// </summary>
internal sealed class PlanRollouts(PlanStore plans, CellCatalog catalog, CellGrains cells, TimeProvider clock)
{
    private const int CallsAtOnce = 32;
    private const int MostReasons = 20;

    /// <exception cref="RefusedException">Some live cell is not the one that was planned.</exception>
    public async Task RequireMatchingCellsAsync(string planId)
    {
        string[] mismatches = [.. (await TargetsAsync(planId)).Select(target => target.Mismatch).OfType<string>()];
        if (mismatches.Length > 0)
        {
            throw new RefusedException(StatusCode.FailedPrecondition,
                $"Nothing was applied, because {mismatches.Length} of the plan's cells cannot take its weights. {string.Join(' ', mismatches.Take(3))} " +
                "Plan again from the live cells, or skip the mismatched ones.");
        }
    }

    public Task<V1.PlanRollout> ApplyAsync(string planId, Action<double> progress, CancellationToken cancellation) => ForEachAsync(
        planId,
        async target =>
        {
            if (target.Mismatch is null)
                await cells.CallAsync(target.CellId, cell => cell.ApplyPlanAsync(planId, target.Beams), cancellation);
            return target.Mismatch;
        },
        progress,
        cancellation);

    public Task<V1.PlanRollout> UndoAsync(string planId, Action<double> progress, CancellationToken cancellation) => ForEachAsync(
        planId,
        async target =>
            (await cells.CallAsync(target.CellId, cell => cell.UndoPlanAsync(planId), cancellation)).Reason == V1.RevisionReason.PlanUndone
            ? null
            : $"The cell {target.CellId} has other weights than the plan's.",
        progress,
        cancellation);

    /// <summary>What differs between a planned cell and the live one, of the things that decide where its beams point.</summary>
    private static string? Difference(CellSite planned, CellSite live) =>
        new GroundFrame(planned.Position).Locate(live.Position).DistanceM > 1 ? "position"
        : Math.Abs(Direction.Wrap(planned.AzimuthDeg - live.AzimuthDeg)) > 0.01 ? "azimuth"
        : Math.Abs(planned.HeightM - live.HeightM) > 0.01 ? "height"
        : Math.Abs(planned.TiltDeg - live.TiltDeg) > 0.01 ? "tilt"
        : Math.Abs(planned.FrequencyMhz - live.FrequencyMhz) > 0.01 ? "carrier"
        : !planned.Array.Elements.SequenceEqual(live.Array.Elements) ? "array"
        : !planned.Hardware.Calibration.SequenceEqual(live.Hardware.Calibration) ? "calibration"
        : null;

    private static Target TargetOf(V1.PlannedCell cell, CellSite planned, CellSite? live)
    {
        if (live is null)
            return new(cell.CellId, [], $"There is no live cell {cell.CellId}.");
        if (Difference(planned, live) is { } difference)
            return new(cell.CellId, [], $"The cell {cell.CellId} has another {difference} than the plan's.");

        // A cell with more beams than the plan leaves the others off.
        var off = new V1.Beam { Re = { new double[live.Array.Count] }, Im = { new double[live.Array.Count] } };
        V1.Beam[] beams = [.. cell.Beams, .. Enumerable.Repeat(off, Math.Max(0, live.BeamCount - cell.Beams.Count))];
        return new(cell.CellId, beams,
            WeightRules.FirstBreach(beams.ToModel(), live) is { } breach ? $"For the cell {cell.CellId}, {breach}." : null);
    }

    private async Task<Target[]> TargetsAsync(string planId)
    {
        var (input, plan, live) = (await plans.ReadInputAsync(planId), await plans.ReadResultAsync(planId), await catalog.RefreshAsync());
        return await Task.Run(() => plan.Cells.Zip(input.ToSites())
            .Where(pair => !pair.First.Passive)
            .Select(pair => TargetOf(pair.First, pair.Second, live.Find(pair.First.CellId)?.Site))
            .ToArray());
    }

    /// <summary>Changes each cell by a step that gives null, or why it left the cell alone.</summary>
    private async Task<V1.PlanRollout> ForEachAsync(
        string planId, Func<Target, Task<string?>> change, Action<double> progress, CancellationToken cancellation)
    {
        var targets = await TargetsAsync(planId);
        var (reasons, done) = (new string?[targets.Length], 0);
        await Parallel.ForAsync(0, targets.Length, new ParallelOptions { MaxDegreeOfParallelism = CallsAtOnce, CancellationToken = cancellation }, async (i, _) =>
        {
            try
            {
                reasons[i] = await change(targets[i]);
            }
            catch (RefusedException refusal) when (refusal.Code is StatusCode.NotFound or StatusCode.FailedPrecondition)
            {
                reasons[i] = refusal.Message;
            }

            progress((double)Interlocked.Increment(ref done) / targets.Length);
        });

        string[] skipped = [.. reasons.OfType<string>()];
        return new()
        {
            ChangedCount = targets.Length - skipped.Length,
            SkippedCount = skipped.Length,
            SkipReasons = { skipped.Take(MostReasons) },
            EndTime = clock.GetUtcNow().ToTimestamp(),
        };
    }

    private sealed record Target(string CellId, V1.Beam[] Beams, string? Mismatch);
}
