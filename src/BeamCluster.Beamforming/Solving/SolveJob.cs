using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>A checked problem with its sections chosen, ready to be solved in chunks here or elsewhere.</summary>
internal sealed class SolveJob
{
    private readonly SolverOptions options;
    private readonly ISolveMethod method;

    private SolveJob(Problem problem, SolverOptions options)
    {
        Problem = problem;
        this.options = options;
        method = SolveMethods.Create(problem, options);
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

    /// <summary>Runs the chunks on this machine. Once told to stop it starts no more, but the first always runs.</summary>
    public IReadOnlyList<Candidate> RunChunks(StopSignal stop)
    {
        if (ChunkCount == 1)
            return [RunChunk(0, stop)];
        var results = new Candidate?[ChunkCount];
        Parallel.For(0, ChunkCount, new ParallelOptions { MaxDegreeOfParallelism = options.Threads ?? Environment.ProcessorCount }, chunk =>
        {
            if (chunk == 0 || stop.Reason is null)
                results[chunk] = RunChunk(chunk, stop);
        });
        return [.. results.OfType<Candidate>()];
    }

    /// <summary>Joins the chunks that ran, given in chunk order, and fits the best weights to the hardware.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Solution Finish(IReadOnlyList<Candidate> chunks, StopSignal stop)
    {
        var best = method.Merge(chunks, stop);
        var reason = chunks.Count < ChunkCount ? stop.Reason ?? StopReason.Cancelled : best.StopReason;
        for (var i = 0; i < chunks.Count; i++)
            reason = chunks[i].StopReason is StopReason.Deadline or StopReason.Cancelled ? chunks[i].StopReason : reason;

        var weights = HardwareFit.Apply(Problem, options, best.Weights, stop, ref reason);
        var sections = new int[Problem.Hotspots.Count];
        for (var i = 0; i < sections.Length; i++)
            sections[i] = Problem.Hotspots[i].Section.GetValueOrDefault();
        return new(weights, sections, Delivery.Evaluate(Problem, weights), reason, stop.Elapsed);
    }
}
