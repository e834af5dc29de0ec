using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>L-BFGS over the power spheres, with a weak Wolfe line search. Every point on the way is feasible.</summary>
internal sealed unsafe class Ascent<TWide, T>
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostTriesPerStep = 12;
    private const double SufficientRise = 1e-4;
    private const double SufficientCurvature = 0.9;

    // Rises come in bursts, so convergence is judged on their running mean.
    private const double RiseSmoothing = 0.25;

    // Multiply-adds between looks at the clock: some tens of microseconds.
    private const long WorkBetweenStopChecks = 200_000;

    private readonly UtilityKernel<TWide, T> kernel;
    private readonly PowerSpheres<TWide, T> spheres;
    private readonly CurvatureHistory<TWide, T> history;
    private readonly bool relativeTolerance;
    private readonly int length, stopCheckPeriod;
    private readonly TWide* weights, byWeights, direction;
    private TWide* point, gradient, trial, trialGradient;
    private double value;
    private int evaluated;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Ascent(UtilityKernel<TWide, T> kernel, Links links, Arena arena)
    {
        this.kernel = kernel;
        spheres = new(links.Array.Count, links.Columns, links.Hardware.PhaseOnly, arena);
        length = spheres.Length;
        history = new(length, (int)Knobs.History, arena);
        relativeTolerance = links.Objective == Objective.Rate;
        stopCheckPeriod = (int)(1 + WorkBetweenStopChecks / ((long)links.Points.Length * links.Array.Count * links.Columns));
        weights = arena.Take<TWide>(length);
        byWeights = arena.Take<TWide>(length);
        direction = arena.Take<TWide>(length);
        point = arena.Take<TWide>(length);
        gradient = arena.Take<TWide>(length);
        trial = arena.Take<TWide>(length);
        trialGradient = arena.Take<TWide>(length);
    }

    /// <summary>Climbs from a point, and overwrites it with the weights at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Summit Climb(TWide* start, ClimbLimits limits, StopSignal stop, out int evaluations)
    {
        evaluated = 0;
        history.Clear();
        spheres.ToWeights(start, point);
        value = Evaluate(point, gradient);

        var (reason, stalled, meanRise) = (StopReason.IterationLimit, false, 0.0);
        for (int iteration = 0, untilStopCheck = 1; iteration < limits.MaxIterations; iteration++)
        {
            if (--untilStopCheck == 0)
            {
                untilStopCheck = stopCheckPeriod;
                if (stop.Reason is { } interruption)
                {
                    reason = interruption;
                    break;
                }
            }

            var before = value;
            if (!Step())
            {
                if (history.IsEmpty)
                {
                    (reason, stalled) = (StopReason.Converged, true);
                    break;
                }

                history.Clear();
                continue;
            }

            meanRise += (value - before - meanRise) * Math.Max(RiseSmoothing, 1.0 / (iteration + 1));
            if (iteration >= 3 && meanRise <= limits.Tolerance * (relativeTolerance ? Math.Abs(value) : 1))
            {
                reason = StopReason.Converged;
                break;
            }
        }

        spheres.ToWeights(point, start);
        evaluations = evaluated;
        return new(value, reason, stalled);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Step()
    {
        double slope, step = 1;
        var along = history.IsEmpty ? gradient : direction;
        if (history.IsEmpty)
        {
            // With no curvature known, aim at a modest rise, within a modest turn of the weights (whose norm is 1).
            slope = Dot(gradient, gradient);
            step = Math.Min(Knobs.FirstTurn / Math.Sqrt(slope), Knobs.FirstRise * (relativeTolerance ? Math.Abs(value) : 1) / slope);
        }
        else
        {
            slope = UtilityKernel<TWide, T>.Double(history.Direction(gradient, direction));
        }

        if (!(slope > 0 && step < double.PositiveInfinity))
            return false;

        var overshot = false;
        for (var tries = 1; tries <= MostTriesPerStep; tries++)
        {
            var all = TWide.All(UtilityKernel<TWide, T>.Number(step));
            for (nint i = 0; i < length; i++)
                trial[i] = TWide.MultiplyAdd(all, along[i], point[i]);
            var rise = Evaluate(trial, trialGradient) - value;
            if (!(rise >= SufficientRise * step * slope))
            {
                // The peak of the parabola through what is known, within safe limits.
                var peak = 0.5 * slope * step / (slope * step - rise);
                step *= peak > 0.1 ? Math.Min(peak, 0.5) : 0.1;
                overshot = true;
                continue;
            }

            var endSlope = Dot(trialGradient, along);
            if (endSlope > SufficientCurvature * slope && !overshot && tries < 4)
            {
                step *= 4;
                continue;
            }

            if (endSlope < slope)
                history.Add(point, trial, gradient, trialGradient);
            var (oldPoint, oldGradient) = ((nint)point, (nint)gradient);
            point = trial;
            gradient = trialGradient;
            trial = (TWide*)oldPoint;
            trialGradient = (TWide*)oldGradient;
            value += rise;
            return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Evaluate(TWide* at, TWide* byPoint)
    {
        evaluated++;
        spheres.ToWeights(at, weights);
        var objective = kernel.Evaluate(weights, byWeights);
        spheres.PullBack(weights, byWeights, byPoint);
        return objective;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private double Dot(TWide* left, TWide* right) => UtilityKernel<TWide, T>.Double(CurvatureHistory<TWide, T>.Dot(left, right, length));
}
