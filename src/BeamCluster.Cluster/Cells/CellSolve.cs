using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>What a cell keeps of its last look at its demand.</summary>
/// <param name="DemandVersion">The version that was looked at.</param>
/// <param name="Sketch">That demand, to measure drift from.</param>
/// <param name="Hotspots">Its hotspots.</param>
/// <param name="UtilityBpsHz">What the weights then published, or the drafted ones, deliver to them.</param>
internal sealed record Assessment(long DemandVersion, DemandSketch Sketch, GroundHotspot[] Hotspots, double UtilityBpsHz);

/// <summary>A run's result.</summary>
/// <param name="Assessment">What it saw.</param>
/// <param name="Draft">The revision that is worth publishing, if there is one.</param>
/// <param name="Bulletin">What to tell the neighbours once that is published, if it is news to them.</param>
internal sealed record SolveOutcome(Assessment Assessment, StoredRevision? Draft, byte[]? Bulletin);

/// <summary>One run on a solver thread, from a cell's demand to its next revision.</summary>
internal sealed record CellSolve(CellSettings Settings, CellDemand Demand, StoredRevision Current)
{
    /// <summary>What the neighbours of a coordinating cell last told it.</summary>
    public (Panel Panel, byte[] Bulletin)[] Heard { get; init; } = [];

    /// <summary>What it last told them.</summary>
    public byte[]? Told { get; init; }

    /// <summary>When only the neighbours have changed: how many revisions in a row they have caused already.</summary>
    public int? NeighboursRun { get; init; }

    /// <summary>The published weights stand in, or were made for other settings: they are replaced whatever the gain.</summary>
    public bool IsOwed =>
        Current.Weights.Mode != V1.WeightsMode.Pinned && (Current.Provisional || Current.Weights.CellEtag != Settings.Etag);

    /// <summary>Clusters the demand and scores the published weights, and if asked looks for better ones.</summary>
    public SolveOutcome Run(bool optimize, CancellationToken cancellation)
    {
        var picture = Demand.Picture(Settings);
        var drafts = new RevisionDrafts(Settings, picture, Current);
        GroundHotspot[] crowds = [.. picture.Clusters.Select(cluster => cluster.Ground)];
        var around = Settings.Coordinates
            ? new Neighbourhood(
                Settings.Panel, crowds, Heard.Select(other => new Neighbour(other.Panel, CellBulletin.FromBytes(other.Bulletin))))
            : null;
        var draft = !optimize ? null
            : crowds.Length > 0 ? Optimize(picture.Clusters, drafts, around, cancellation)
            : IsOwed ? drafts.Idle(V1.RevisionReason.Settings)
            : null;
        var utility = draft?.Weights.UtilityBpsHz ?? drafts.Delivered?.UtilityBpsHz ?? 0;
        var news = around is null ? null : News(around, picture.Clusters, draft ?? Current);
        return new(new(picture.Version, picture.Sketch, crowds, utility), draft, news);
    }

    private StoredRevision? Optimize(DemandCluster[] clusters, RevisionDrafts drafts, Neighbourhood? around, CancellationToken cancellation)
    {
        var site = Settings.Site;
        var problem = site.ProblemFor([.. clusters.Select(cluster => cluster.Hotspot)]) with
        {
            Background = SectorCoverage.Background(Settings.Panel, Settings.BackgroundShare),
            SectionBordersDeg = Settings.SectionBordersDeg,
        };
        problem = around?.Coordinate(problem) ?? problem;

        var wasIdle = Current.Weights.Mode == V1.WeightsMode.Idle;
        var current = BeamSet.Of(Current.Weights.Beams);
        var solution = Solver.Solve(problem, Settings.Solver with { WarmStart = wasIdle ? null : current.Weights }, cancellation);
        if (solution.StopReason == StopReason.Cancelled)
            return null;

        var sectioned = solution.Sectioned(problem);
        if (!IsOwed && !wasIdle)
        {
            var gain = around is null
                ? Score(solution.Evaluation) / Score(drafts.Delivered!) - 1
                : NetworkGain(sectioned, solution, current, current.Serving(site, clusters));
            if (!(gain > Neighbourhood.Margin(Settings.PublishMargin, NeighboursRun ?? 0)))
                return null;
        }

        // Utility is reported without other cells' interference, whether or not the cell coordinates.
        var next = new BeamSet(solution.Weights, Sections.AzimuthRanges(sectioned, site.Sector.WidthDeg));
        return drafts.Draft(next, V1.WeightsMode.Optimized, Reason(), delivers: around is null ? solution.Evaluation : null);
    }

    private V1.RevisionReason Reason() =>
        !IsOwed ? NeighboursRun is null ? V1.RevisionReason.Demand : V1.RevisionReason.Neighbours
        : Current is { Provisional: true, Weights.Reason: V1.RevisionReason.Hardware } ? V1.RevisionReason.Hardware
        : Current.Radio != Settings.Radio() ? V1.RevisionReason.Hardware
        : Current.Weights.CellEtag != Settings.Etag ? V1.RevisionReason.Settings
        : V1.RevisionReason.Unpinned;

    private double Score(Evaluation evaluation) =>
        Settings.Solver.Objective == Objective.Fair ? evaluation.FairUserBpsHz : evaluation.UtilityBpsHz;

    /// <summary>
    /// What new weights bring to this cell's users and its neighbours' together, as a share of its own users' throughput.
    /// </summary>
    private double NetworkGain(Problem sectioned, Solution solution, BeamSet current, Problem servedNow)
    {
        var objective = Settings.Solver.Objective;
        var before = sectioned with
        {
            Hotspots = [.. sectioned.Hotspots.Zip(servedNow.Hotspots, (hotspot, now) => hotspot with { Section = now.Section })],
        };
        var rise = Solver.DesignScore(sectioned, solution.Weights, objective) - Solver.DesignScore(before, current.Weights, objective);
        return objective == Objective.Fair ? double.ExpM1(rise) : rise / solution.Evaluation.UtilityBpsHz;
    }

    private byte[]? News(Neighbourhood around, DemandCluster[] clusters, StoredRevision published)
    {
        var beams = BeamSet.Of(published.Weights.Beams);
        var bulletin = around.Bulletin(
            beams.Weights, [.. beams.Serving(Settings.Site, clusters).Hotspots.Select(hotspot => hotspot.Section.GetValueOrDefault())]);
        return bulletin.IsNewsAfter(Told is null ? null : CellBulletin.FromBytes(Told)) ? bulletin.ToBytes() : null;
    }
}
