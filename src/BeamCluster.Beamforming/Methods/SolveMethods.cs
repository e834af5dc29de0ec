namespace BeamCluster.Beamforming;

/// <summary>Which class stands behind each <see cref="Method"/>.</summary>
internal static class SolveMethods
{
    public static ISolveMethod Create(Problem problem, SolverOptions options) => options.Method switch
    {
        Method.Auto => new AutoSearch(problem, options),
        Method.Sbc => new SubBeamComposition(problem),
        _ => throw new InvalidInputException("method", options.Method, "must be auto or sbc"),
    };
}
