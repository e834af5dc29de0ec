using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Weights, and the azimuths that each beam serves.</summary>
internal sealed record BeamSet(BeamWeights Weights, IReadOnlyList<(double FromDeg, double ToDeg)?> Ranges)
{
    public static BeamSet Of(IReadOnlyList<V1.Beam> beams) => new(beams.ToModel(), beams.AzimuthRanges());

    /// <summary>The first call for a kind of cell takes about a solve.</summary>
    public static BeamSet Idle(Panel panel) =>
        new(IdleBeam.For(panel),
            [.. Enumerable.Range(0, panel.Site.BeamCount).Select(beam => ((double, double)?)IdleBeam.AzimuthRange(panel.Site, beam))]);

    public bool HasShapeOf(CellSite site) => Weights.AntennaCount == site.Array.Count && Weights.BeamCount == site.BeamCount;

    /// <summary>
    /// The problem of serving some demand with these beams. A hotspot takes the beam whose range it lies in, and the
    /// strongest where that leaves a choice.
    /// </summary>
    public Problem Serving(CellSite site, IEnumerable<DemandCluster> clusters)
    {
        var problem = site.ProblemFor([]);
        var all = Enumerable.Range(0, Weights.BeamCount).ToArray();
        return problem with
        {
            Hotspots = [.. clusters.Select(cluster => cluster.Hotspot with { Section = SectionOf(cluster.Hotspot.Direction) })],
        };

        int SectionOf(Direction direction)
        {
            var azimuth = Direction.Wrap(direction.AzimuthDeg);
            var covering = Array.FindAll(all, beam => Ranges[beam] is { } range && azimuth >= range.FromDeg && azimuth <= range.ToDeg);
            if (covering.Length == 1)
                return covering[0];
            var signature = Sections.Signature(problem, direction);
            return (covering.Length > 0 ? covering : all).MaxBy(beam => Weights.Gain(signature, beam));
        }
    }

    /// <summary>What they deliver, or null without demand or on another shape of array.</summary>
    public Evaluation? Evaluate(CellSite site, DemandCluster[] clusters) =>
        clusters.Length > 0 && HasShapeOf(site) ? Solver.Evaluate(Serving(site, clusters), Weights) : null;
}
