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
        return job.Finish(job.RunChunks(stop), stop);
    }

    /// <summary>Scores any weights. A hotspot without a section takes its strongest beam.</summary>
    /// <exception cref="InvalidInputException">The problem breaks a rule, or the weights have another shape.</exception>
    public static Evaluation Evaluate(Problem problem, BeamWeights weights)
    {
        ProblemRules.Check(problem, weights);
        return Delivery.Evaluate(SectionChoice.ByStrongestBeam(problem, weights), weights);
    }

    /// <summary>
    /// What auto maximizes, with background, victims and ceilings: for rate in bit/s/Hz, and for fair the log of the users'
    /// throughput, so that a difference of 0.01 is 1%. It compares two sets of weights on the same demand.
    /// </summary>
    internal static double DesignScore(Problem problem, BeamWeights weights, Objective objective)
    {
        problem = SectionChoice.ByStrongestBeam(problem, weights);
        using var landscape = Landscape.Create(ProblemLinks.Designed(problem, objective), Precision.Double);
        var value = landscape.Evaluate(weights.Values);
        return objective == Objective.Rate ? value / Math.Log(2) : value + SectionChoice.SharingTerm(problem);
    }
}
