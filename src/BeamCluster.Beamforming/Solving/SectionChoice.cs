namespace BeamCluster.Beamforming;

/// <summary>Gives a section to each hotspot that has none.</summary>
internal static class SectionChoice
{
    public static Problem Complete(Problem problem, SolverOptions options, StopSignal stop)
    {
        var total = problem.Hotspots.Sum(hotspot => hotspot.Users);
        return problem with
        {
            Hotspots = [.. problem.Hotspots.Select(hotspot => hotspot with
            {
                Section = hotspot.Section ?? (int)(problem.BeamCount / total * problem.Hotspots
                    .Where(other => other.Direction.AzimuthDeg < hotspot.Direction.AzimuthDeg).Sum(other => other.Users)),
            })],
        };
    }

    public static Problem ByStrongestBeam(Problem problem, BeamWeights weights) => problem with
    {
        Hotspots = [.. problem.Hotspots.Select(hotspot =>
        {
            if (hotspot.Section is not null)
                return hotspot;
            var signature = Sections.Signature(problem, hotspot.Direction);
            return hotspot with { Section = Enumerable.Range(0, weights.BeamCount).MaxBy(beam => weights.Gain(signature, beam)) };
        })],
    };
}
