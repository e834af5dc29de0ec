using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>The default method: races of seeded starts, one race to a chunk.</summary>
internal sealed class AutoSearch : ISolveMethod
{
    private const int StartsPerChunk = 64;

    private readonly SolverOptions options;
    private readonly Links links;
    private readonly RacePlan plan;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AutoSearch(Problem problem, SolverOptions options)
    {
        this.options = options;
        links = ProblemLinks.Designed(problem, options.Objective);
        plan = new(links, options);
    }

    public int ChunkCount => Math.Max((plan.Starts + StartsPerChunk - 1) / StartsPerChunk, 1);

    /// <summary>A quick and rough estimate of how high the objective can get.</summary>
    public static double Preview(Links links, StopSignal stop)
    {
        using var race = new Race(links, new RacePlan(links, new()), 1, stop);
        return race.Preview();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Candidate RunChunk(int chunk, StopSignal stop)
    {
        var first = chunk * StartsPerChunk;
        using var race = new Race(links, plan, ChunkCount > 1 ? 1 : options.Threads ?? Environment.ProcessorCount, stop);
        var (weights, summit) = race.Run(options.Seed, first, Math.Min(StartsPerChunk, plan.Starts - first), chunk == 0 ? options.WarmStart : null);
        return new(OntoLimit(weights), [summit.Value], summit.StopReason);
    }

    public Candidate Merge(IReadOnlyList<Candidate> chunks, StopSignal stop) => chunks.Count == 1 ? chunks[0] : chunks.MaxBy(chunk => chunk.Scores[0])!;

    // Single precision meets the limit only to 1e-7.
    private BeamWeights OntoLimit(Complex[] weights) => new BeamWeights(links.Array.Count, weights).Project();
}
