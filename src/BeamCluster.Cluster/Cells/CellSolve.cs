using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>What a cell keeps of its last look at its demand.</summary>
/// <param name="DemandVersion">The version that was looked at.</param>
/// <param name="Sketch">That demand, to measure drift from.</param>
/// <param name="Hotspots">Its hotspots.</param>
/// <param name="UtilityBpsHz">What the weights then published, or the drafted ones, deliver to them.</param>
internal sealed record Assessment(long DemandVersion, DemandSketch Sketch, GroundHotspot[] Hotspots, double UtilityBpsHz);

/// <summary>One run on a solver thread: from a cell's demand to the revision that is worth publishing, if there is one.</summary>
internal sealed record CellSolve(CellSettings Settings, CellDemand Demand, StoredRevision Current)
{
    /// <summary>The published weights stand in, or were made for other settings: they are replaced whatever the gain.</summary>
    public bool IsOwed => Current.Weights.Mode != V1.WeightsMode.Pinned && (Current.Provisional || Current.Weights.CellEtag != Settings.Etag);

    /// <summary>Clusters the demand and scores the published weights, and if asked looks for better ones.</summary>
    public (Assessment Assessment, StoredRevision? Draft) Run(bool optimize, CancellationToken cancellation)
    {
        var picture = Demand.Picture(Settings);
        var drafts = new RevisionDrafts(Settings, picture, Current);
        var draft = !optimize ? null
            : picture.Clusters.Length > 0 ? Optimize(picture, drafts, cancellation)
            : IsOwed ? drafts.Idle(V1.RevisionReason.Settings)
            : null;
        var utility = draft?.Weights.UtilityBpsHz ?? drafts.Delivered?.UtilityBpsHz ?? 0;
        return (new(picture.Version, picture.Sketch, [.. picture.Clusters.Select(cluster => cluster.Ground)], utility), draft);
    }

    private StoredRevision? Optimize(DemandPicture picture, RevisionDrafts drafts, CancellationToken cancellation)
    {
        var site = Settings.Site;
        var problem = site.ProblemFor([.. picture.Clusters.Select(cluster => cluster.Hotspot)]) with
        {
            Background = SectorCoverage.Background(Settings.Panel, Settings.BackgroundShare),
            SectionBordersDeg = Settings.SectionBordersDeg,
        };
        var wasIdle = Current.Weights.Mode == V1.WeightsMode.Idle;
        var current = BeamSet.Of(Current.Weights.Beams);
        var warm = !wasIdle && current.HasShapeOf(site) ? current.Weights : null;
        var solution = Solver.Solve(problem, Settings.Solver with { WarmStart = warm }, cancellation);
        if (solution.StopReason == StopReason.Cancelled)
            return null;
        if (!IsOwed && !wasIdle && !(Score(solution.Evaluation) > Score(drafts.Delivered!) * (1 + Settings.PublishMargin)))
            return null;

        var reason = !IsOwed ? V1.RevisionReason.Demand
            : Current.Radio != Settings.Radio() || Current is { Provisional: true, Weights.Reason: V1.RevisionReason.Hardware } ? V1.RevisionReason.Hardware
            : Current.Weights.CellEtag != Settings.Etag ? V1.RevisionReason.Settings
            : V1.RevisionReason.Unpinned;
        var next = new BeamSet(solution.Weights, Sections.AzimuthRanges(solution.Sectioned(problem), site.Sector.WidthDeg));
        return drafts.Draft(next, V1.WeightsMode.Optimized, reason, delivers: solution.Evaluation);
    }

    private double Score(Evaluation evaluation) => Settings.Solver.Objective == Objective.Fair ? evaluation.FairUserBpsHz : evaluation.UtilityBpsHz;
}
