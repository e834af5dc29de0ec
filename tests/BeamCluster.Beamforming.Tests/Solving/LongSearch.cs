using System.Numerics;

namespace BeamCluster.Beamforming.Tests;

/// <summary>A yardstick without auto's shortcuts: every random start climbs to the top, in double precision, on the power spheres.</summary>
internal static class LongSearch
{
    public static Evaluation Best(Problem problem, Objective objective, int starts)
    {
        var links = ProblemLinks.Designed(problem, objective);
        using var landscape = Landscape.Create(links, Precision.Double);
        var points = new StartingPoints(links, landscape);
        var best = Enumerable.Range(0, starts).Select(start =>
        {
            var (weights, random) = (new Complex[problem.Array.Count * problem.BeamCount], new SeededRandom(12345, start));
            points.Fresh(ref random, weights);
            return (weights, landscape.Climb(weights, new(1e-8, 5000), default).Value);
        }).MaxBy(summit => summit.Value);
        return Solver.Evaluate(problem, new(problem.Array.Count, best.weights));
    }
}
