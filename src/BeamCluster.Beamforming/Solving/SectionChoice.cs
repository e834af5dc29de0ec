using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>Gives a section to each hotspot that has none.</summary>
internal static class SectionChoice
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Problem Complete(Problem problem, SolverOptions options, StopSignal stop)
    {
        var complete = true;
        for (var i = 0; i < problem.Hotspots.Count; i++)
            complete &= problem.Hotspots[i].Section is not null;
        if (complete)
            return problem;
        if (problem.BeamCount == 1)
            return Assign(problem, _ => 0);
        if (problem.SectionBordersDeg is { } borders)
            return Assign(problem, hotspot => borders.Count(border => border <= Direction.Wrap(hotspot.Direction.AzimuthDeg)));
        return new BorderSearch(problem, options, stop).Run();
    }

    public static Problem ByStrongestBeam(Problem problem, BeamWeights weights) => Assign(problem, hotspot =>
    {
        var signature = Sections.Signature(problem, hotspot.Direction);
        return Enumerable.Range(0, weights.BeamCount).MaxBy(beam => weights.Gain(signature, beam));
    });

    /// <summary>The part of the fair objective that the weights do not touch: the mean over users of log(a_i / n_i).</summary>
    public static double SharingTerm(Problem problem)
    {
        var shares = Sections.Shares(problem);
        double sum = 0, users = 0;
        for (var i = 0; i < shares.Length; i++)
        {
            var count = problem.Hotspots[i].Users;
            (sum, users) = (sum + count * Math.Log(shares[i] / count), users + count);
        }

        return sum / users;
    }

    private static Problem Assign(Problem problem, Func<Hotspot, int> sectionOf) => problem with
    {
        Hotspots = problem.Hotspots.Select(hotspot => hotspot.Section is null ? hotspot with { Section = sectionOf(hotspot) } : hotspot).ToArray(),
    };
}
