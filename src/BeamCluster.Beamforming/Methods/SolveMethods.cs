using System.Diagnostics;

namespace BeamCluster.Beamforming;

/// <summary>Which class stands behind each <see cref="Method"/>.</summary>
internal static class SolveMethods
{
    public const int DefaultTrials = 1000;

    public static ISolveMethod Create(Problem problem, SolverOptions options) => options.Method switch
    {
        Method.Auto => new AutoSearch(problem, options),
        Method.Sbc => new SubBeamComposition(problem, options, trials: 1),
        Method.Posbc => new SubBeamComposition(problem, options, options.Trials ?? DefaultTrials),
        Method.Mev or Method.Sdr => new RelaxationRounding(problem, options),
        Method.Gp => new GradientProjection(problem, options),
        _ => throw new UnreachableException(),
    };
}
