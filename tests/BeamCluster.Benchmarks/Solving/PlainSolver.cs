using System.Numerics;
using BeamCluster.Beamforming;
using BeamCluster.Beamforming.Tests;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace BeamCluster.Benchmarks;

/// <summary>What one would write first: Math.NET's L-BFGS on the plain model, with each antenna scaled onto its limit.</summary>
internal static class PlainSolver
{
    public static double UtilityBpsHz(Problem problem, int starts)
    {
        var (antennas, beams, random) = (problem.Array.Count, problem.BeamCount, new Random(1));
        var model = new PlainModel(problem, Objective.Rate);
        var best = 0.0;
        var cost = ObjectiveFunction.Gradient(free =>
        {
            var point = Matrix<Complex>.Build.Dense(antennas, beams, (m, beam) => new(free[2 * (beam * antennas + m)], free[2 * (beam * antennas + m) + 1]));
            var scales = point.RowNorms(2).Map(norm => 1 / (norm * Math.Sqrt(antennas)));
            var weights = point.MapIndexed((m, _, entry) => entry * scales[m]);
            var (value, gradient) = model.Evaluate(weights);
            best = Math.Max(best, value);
            var radial = weights.Conjugate().PointwiseMultiply(gradient).RowSums();
            var descent = gradient.MapIndexed((m, beam, entry) => (antennas * radial[m].Real * weights[m, beam] - entry) * scales[m]);
            return (-value, CreateVector.DenseOfEnumerable(descent.Enumerate().SelectMany(entry => new[] { entry.Real, entry.Imaginary })));
        });

        for (var start = 0; start < starts; start++)
        {
            try
            {
                new LimitedMemoryBfgsMinimizer(1e-6, 1e-9, 1e-7, 10, 4000).FindMinimum(cost, CreateVector.Dense(2 * antennas * beams, _ => random.NextDouble() - 0.5));
            }
            catch (OptimizationException)
            {
                // It throws at its iteration limit and when a line search fails; the best value so far still counts.
            }
        }

        return best / Math.Log(2);
    }
}
