using BeamCluster.Beamforming;
using Grpc.Core;

namespace BeamCluster.Cluster;

/// <summary>
/// Works out a cell's next revision for each thing that can happen to it, or null where none is needed. Drafts have no
/// number or time yet. Making one may take as long as a solve.
/// </summary>
internal sealed class RevisionDrafts(CellSettings settings, DemandPicture demand, StoredRevision? current)
{
    private const int MostUndoablePlans = 4;

    private readonly BeamSet? beams = current is null ? null : BeamSet.Of(current.Weights.Beams);

    /// <summary>What the published weights deliver to the demand, or null without any.</summary>
    public Evaluation? Delivered => field ??= beams?.Evaluate(settings.Site, demand.Clusters);

    private bool HasDemand => demand.Clusters.Length > 0;

    private bool IsPinned => current?.Weights.Mode == V1.WeightsMode.Pinned;

    public StoredRevision Idle(V1.RevisionReason reason, string note = "") =>
        Draft(BeamSet.Idle(settings.Panel), V1.WeightsMode.Idle, reason, note);

    /// <summary>Weights that the radio can no longer be sent are replaced here and now. All else waits for the next solve.</summary>
    public StoredRevision? ForNewSettings()
    {
        var radioChanged = current!.Radio != settings.Radio();
        if (!radioChanged)
            return IsPinned || HasDemand ? null : Idle(V1.RevisionReason.Settings);
        if (!IsPinned && HasDemand && WeightRules.Fit(beams!.Weights, settings.Site))
            return null;

        var note = IsPinned ? "The pin was released, because the array or its hardware changed." : "";
        var kept = beams! with { Weights = WeightRules.WithoutFailed(beams.Weights, settings.Site) };
        return Provisional(HasDemand && WeightRules.Fit(kept.Weights, settings.Site)
            ? Draft(kept, V1.WeightsMode.Optimized, V1.RevisionReason.Hardware, note)
            : Idle(V1.RevisionReason.Hardware, note));
    }

    /// <summary>
    /// Pins some beams, or if there are none the published ones. Those of a plan remember what they replace, and applying a
    /// plan twice changes nothing.
    /// </summary>
    /// <exception cref="RefusedException">They do not fit the cell as it is now.</exception>
    public StoredRevision? Pin(IReadOnlyList<V1.Beam> pinned, string note, string planId = "")
    {
        if (planId.Length > 0 && current!.PlanId == planId)
            return null;
        var set = pinned.Count > 0 ? BeamSet.Of(pinned) : beams!;
        if (WeightRules.FirstBreach(set.Weights, settings.Site) is { } breach)
            throw new RefusedException(
                StatusCode.FailedPrecondition, $"Those weights do not fit the cell {settings.CellId} as it is now: {breach}.");

        var draft = Draft(set, V1.WeightsMode.Pinned, planId.Length > 0 ? V1.RevisionReason.PlanApplied : V1.RevisionReason.Pinned, note);
        if (planId.Length > 0)
            (draft.PlanId, draft.BeforePlan) = (planId, Trimmed(current!, MostUndoablePlans));
        return draft;
    }

    public StoredRevision? Unpin() =>
        !IsPinned ? null
        : HasDemand ? Provisional(Draft(beams!, V1.WeightsMode.Optimized, V1.RevisionReason.Unpinned))
        : Idle(V1.RevisionReason.Unpinned);

    /// <summary>Brings back what a plan replaced, unless something else has replaced the plan's weights since.</summary>
    public StoredRevision? UndoPlan(string planId)
    {
        if (current!.PlanId != planId || current.BeforePlan is not { } before)
            return null;
        var draft = Draft(BeamSet.Of(before.Weights.Beams), before.Weights.Mode, V1.RevisionReason.PlanUndone,
            $"The weights of revision {before.Weights.Revision}.");
        (draft.PlanId, draft.BeforePlan, draft.Provisional) = (before.PlanId, before.BeforePlan, before.Provisional);
        (draft.DemandVersion, draft.Weights.CellEtag) = (before.DemandVersion, before.Weights.CellEtag);
        return draft;
    }

    public StoredRevision Draft(BeamSet next, V1.WeightsMode mode, V1.RevisionReason reason, string note = "", Evaluation? delivers = null)
    {
        delivers ??= next.Evaluate(settings.Site, demand.Clusters);
        var weights = new V1.Weights
        {
            CellId = settings.CellId,
            Beams = { next.Weights.ToMessages(settings.Site.Hardware, next.Ranges) },
            UtilityBpsHz = delivers?.UtilityBpsHz ?? 0,
            FairUserBpsHz = delivers?.FairUserBpsHz ?? 0,
            Mode = mode,
            Reason = reason,
            Note = note,
            CellEtag = settings.Etag,
        };
        if (Delivered is { } before)
            (weights.PreviousUtilityBpsHz, weights.PreviousFairUserBpsHz) = (before.UtilityBpsHz, before.FairUserBpsHz);
        return new() { Weights = weights, Incarnation = settings.Incarnation, Radio = settings.Radio(), DemandVersion = demand.Version };
    }

    private static StoredRevision Trimmed(StoredRevision revision, int depth)
    {
        var copy = revision.Clone();
        var last = copy;
        for (var level = 1; level < depth && last.BeforePlan is not null; level++)
            last = last.BeforePlan;
        (last.PlanId, last.BeforePlan) = ("", null);
        return copy;
    }

    private StoredRevision Provisional(StoredRevision draft)
    {
        draft.Provisional = HasDemand;
        return draft;
    }
}
