using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>Multi-start ascent.</summary>
internal sealed class AutoSearch(Problem problem, SolverOptions options) : ISolveMethod
{
    private readonly Links links = ProblemLinks.Designed(problem, options.Objective);

    public int ChunkCount => 1;

    public static Precision PrecisionFor(Links links) =>
        Array.TrueForAll(links.Points, link => link.Snr < 3e6 && link.OutsideSignal < 1e12 && (link.Snr > 1e-7 || link.SignalFrom == link.SignalTo)) ? Precision.Single : Precision.Double;

    /// <summary>A quick and rough estimate of how high the objective can get.</summary>
    public static double Preview(Links links, StopSignal stop)
    {
        using var landscape = Landscape.Create(links, PrecisionFor(links));
        var weights = new Complex[links.Array.Count * links.Columns];
        var random = new SeededRandom(0, 0);
        new StartingPoints(links, landscape).Fresh(ref random, weights);
        landscape.Climb(weights, new(1e-4, 20, 30), stop);
        return landscape.Climb(weights, new(5e-5, 60), stop).Value;
    }

    public Candidate RunChunk(int chunk, StopSignal stop)
    {
        using var landscape = Landscape.Create(links, PrecisionFor(links));
        var starts = new StartingPoints(links, landscape);
        var weights = new Complex[links.Array.Count * links.Columns];
        var (best, bestValue) = (new Complex[weights.Length], double.NegativeInfinity);
        var random = new SeededRandom(options.Seed, chunk);
        var most = options.MaxIterations ?? 2000;
        for (var start = options.WarmStart is null ? 0 : -1; start < (options.Trials ?? (options.WarmStart is null ? 12 : 2)); start++)
        {
            if (start < 0)
                starts.Resume(options.WarmStart!, ref random, weights);
            else
                starts.Fresh(ref random, weights);
            var value = landscape.Climb(weights, new(1e-5, Math.Min(most, 100)), stop).Value;
            if (value > bestValue)
                (best, weights, bestValue) = (weights, best, value);
        }

        var summit = landscape.Climb(best, new(1e-6, most), stop);
        return new(new BeamWeights(links.Array.Count, best).Project(), [summit.Value], summit.StopReason);
    }

    public Candidate Merge(IReadOnlyList<Candidate> chunks, StopSignal stop) => chunks[0];
}
