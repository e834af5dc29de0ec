namespace BeamCluster.Beamforming;

/// <summary>Finds and scores weights for one array.</summary>
public static class Solver
{
    /// <summary>
    /// Finds feasible weights. A cancellation or the time limit does not throw: the best weights so far come back, and
    /// <see cref="Solution.StopReason"/> says so.
    /// </summary>
    /// <exception cref="InvalidInputException">The problem or the options break a rule.</exception>
    public static Solution Solve(Problem problem, SolverOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var stop = new StopSignal(options.TimeLimit, cancellation);
        var job = SolveJob.Prepare(problem, options, stop);
        return job.Finish([.. Enumerable.Range(0, job.ChunkCount).Select(chunk => job.RunChunk(chunk, stop))], stop);
    }

    /// <summary>Scores any weights. A hotspot without a section takes its strongest beam.</summary>
    /// <exception cref="InvalidInputException">The problem breaks a rule, or the weights have another shape.</exception>
    public static Evaluation Evaluate(Problem problem, BeamWeights weights)
    {
        ProblemRules.Check(problem, weights);
        return Delivery.Evaluate(SectionChoice.ByStrongestBeam(problem, weights), weights);
    }
}
