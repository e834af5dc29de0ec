using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>Gp: from sbc, step along the gradient 2 dR/dW* in bits and project, with the step chosen by the Armijo rule.</summary>
internal sealed class GradientProjection(Problem problem, SolverOptions options) : ISolveMethod
{
    // A move this small is rounding, so the weights are stationary.
    private const double LeastChange = 1e-15;

    public int ChunkCount => 1;

    public Candidate RunChunk(int chunk, StopSignal stop)
    {
        var weights = new SubBeamComposition(problem, options, trials: 1).RunChunk(0, stop).Weights.Values.ToArray();
        using var landscape = Landscape.Create(ProblemLinks.Designed(problem, options.Objective), Precision.Double);
        var reason = Ascend(landscape, problem.Array.Count, weights, options.GradientProjection, stop);
        return new(new(problem.Array.Count, weights), [], reason);
    }

    public Candidate Merge(IReadOnlyList<Candidate> chunks, StopSignal stop) => chunks[0];

    /// <summary>Raises feasible weights in place. No step lowers the objective.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static StopReason Ascend(
        Landscape landscape, int antennas, Span<Complex> weights, GradientProjectionOptions settings, StopSignal stop)
    {
        Complex[] gradient = new Complex[weights.Length], trial = new Complex[weights.Length];
        for (var iteration = 0; iteration < settings.MaxIterations; iteration++)
        {
            if (stop.Reason is { } interruption)
                return interruption;

            // The landscape is in nats. That scales both sides of the Armijo rule alike, so only the step is converted.
            var value = landscape.Evaluate(weights, gradient);
            for (var (step, tries) = (settings.FirstStep / Math.Log(2), 1); ; step *= settings.StepFactor, tries++)
            {
                var (change, predictedRise) = StepAndProject(antennas, weights, gradient, step, trial);
                if (!(change > LeastChange))
                    return StopReason.Converged;
                if (landscape.Evaluate(trial) - value >= settings.Sigma * Math.Max(predictedRise, 0))
                {
                    trial.CopyTo(weights);
                    if (change <= settings.Tolerance)
                        return StopReason.Converged;
                    break;
                }

                if (tries % 16 == 0 && stop.Reason is { } longSearch)
                    return longSearch;
            }
        }

        return StopReason.IterationLimit;
    }

    /// <summary>Gives the Frobenius norm of the move, and its inner product with the gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Change, double PredictedRise) StepAndProject(
        int antennas, ReadOnlySpan<Complex> weights, Complex[] gradient, double step, Complex[] trial)
    {
        double squares = 0, rise = 0;
        for (var m = 0; m < antennas; m++)
        {
            var power = 0.0;
            for (var i = m; i < trial.Length; i += antennas)
            {
                double re = weights[i].Real + step * gradient[i].Real, im = weights[i].Imaginary + step * gradient[i].Imaginary;
                trial[i] = new(re, im);
                power += re * re + im * im;
            }

            var scale = power * antennas > 1 ? 1 / Math.Sqrt(power * antennas) : 1;
            for (var i = m; i < trial.Length; i += antennas)
            {
                trial[i] = new(trial[i].Real * scale, trial[i].Imaginary * scale);
                double re = trial[i].Real - weights[i].Real, im = trial[i].Imaginary - weights[i].Imaginary;
                squares += re * re + im * im;
                rise += re * gradient[i].Real + im * gradient[i].Imaginary;
            }
        }

        return (Math.Sqrt(squares), rise);
    }
}
