namespace BeamCluster.Beamforming;

/// <summary>One method on one kind of problem.</summary>
/// <param name="Method">A method as <c>solve</c> spells it, or one of the names below.</param>
/// <param name="Hotspots">K.</param>
/// <param name="Beams">L.</param>
/// <param name="Trials">For posbc and sdr; otherwise 0.</param>
internal sealed record StudyCase(string Method, int Hotspots, int Beams = 1, int Trials = 0)
{
    public const string Bound = "bound";
    public const string GaussianSdr = "sdr-gaussian";

    /// <summary>Posbc whose first trial is random too, which is what the published one-trial figures fit.</summary>
    public const string RandomPosbc = "posbc-random";

    /// <summary>Runs it on one thread. The bound has no weights.</summary>
    public (double UtilityBpsHz, BeamWeights? Weights) Run(Problem problem, ulong seed, CancellationToken cancellation)
    {
        if (Method == Bound)
            return (UpperBound.Of(problem, cancellation: cancellation).BpsHz.GetValueOrDefault(), null);

        var options = new SolverOptions { Seed = seed, Threads = 1, Trials = Trials > 0 ? Trials : null };
        if (Method == RandomPosbc)
        {
            var weights = new SubBeamComposition(problem, options, trials: 1, TrialDraw.UnitCircle).RunChunk(0, default).Weights;
            return (Solver.Evaluate(problem, weights).UtilityBpsHz, weights);
        }

        options = Method == GaussianSdr
            ? options with { Method = Beamforming.Method.Sdr, SdrDraw = SdrDraw.Gaussian }
            : options with { Method = Enum.Parse<Method>(Method, ignoreCase: true) };
        var solution = Solver.Solve(problem, options, cancellation);
        return (solution.Evaluation.UtilityBpsHz, solution.Weights);
    }
}

/// <summary>What one case gave on a run of drops.</summary>
/// <param name="Case">The case.</param>
/// <param name="UtilitiesBpsHz">For each drop.</param>
/// <param name="Seconds">For each drop.</param>
/// <param name="Weights">In the patterns study, whose one drop is fixed.</param>
internal sealed record StudySeries(StudyCase Case, double[] UtilitiesBpsHz, double[] Seconds, BeamWeights? Weights);
