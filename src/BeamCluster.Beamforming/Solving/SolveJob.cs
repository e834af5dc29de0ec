namespace BeamCluster.Beamforming;

/// <summary>A checked problem with its sections chosen, ready to be solved in chunks here or elsewhere.</summary>
internal sealed class SolveJob
{
    private readonly ISolveMethod method;

    private SolveJob(Problem problem, SolverOptions options)
    {
        Problem = problem;
        method = options.Method switch
        {
            Method.Auto or Method.Sbc => new SubBeamComposition(problem),
            _ => throw new InvalidInputException("method", options.Method, "must be auto or sbc"),
        };
    }

    /// <summary>The problem with every section set. A job prepared from it elsewhere has the same chunks.</summary>
    public Problem Problem { get; }

    public int ChunkCount => method.ChunkCount;

    public static SolveJob Prepare(Problem problem, SolverOptions options, StopSignal stop)
    {
        ProblemRules.Check(problem, options);
        return new(SectionChoice.Complete(problem, options, stop), options);
    }

    public Candidate RunChunk(int chunk, StopSignal stop) => method.RunChunk(chunk, stop);

    /// <summary>Joins the chunks that ran, given in chunk order.</summary>
    public Solution Finish(IReadOnlyList<Candidate> chunks, StopSignal stop)
    {
        var best = method.Merge(chunks, stop);
        int[] sections = [.. Problem.Hotspots.Select(hotspot => hotspot.Section.GetValueOrDefault())];
        return new(best.Weights, sections, Delivery.Evaluate(Problem, best.Weights), best.StopReason, stop.Elapsed);
    }
}
