using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>L-BFGS with a weak Wolfe line search: the one ascent behind cells, bounds and networks.</summary>
internal sealed unsafe class Ascent<TWide, T>
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostTriesPerStep = 10;
    private const double SufficientRise = 1e-4;
    private const double SufficientCurvature = 0.9;

    // Rises come in bursts, so convergence is judged on their running mean.
    private const double RiseSmoothing = 0.25;

    // Multiply-adds between looks at the clock: some tens of microseconds.
    private const long WorkBetweenStopChecks = 200_000;

    private readonly CurvatureHistory<TWide, T> history;
    private readonly bool relativeTolerance;
    private readonly int stopCheckPeriod;
    private readonly TWide* direction;
    private TWide* point, gradient, trial, trialGradient;
    private int length;
    private double value;

    // The step per unit of gradient, in directions that the history knows nothing about.
    private double innerScale;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Ascent(Links links, Arena arena)
    {
        var mostLength = (2 * links.Columns + 1) * PackedMatrix<TWide, T>.Blocks(links.Array.Count);
        history = new(mostLength, ClimbLimits.MostMemory, arena);
        relativeTolerance = links.Objective == Objective.Rate;
        stopCheckPeriod = (int)(1 + WorkBetweenStopChecks / ((long)links.Points.Length * links.Array.Count * links.Columns));
        direction = arena.Take<TWide>(mostLength);
        point = arena.Take<TWide>(mostLength);
        gradient = arena.Take<TWide>(mostLength);
        trial = arena.Take<TWide>(mostLength);
        trialGradient = arena.Take<TWide>(mostLength);
    }

    // The least rise that rounding lets through, relative to the objective.
    private static double Resolution => typeof(T) == typeof(float) ? 5e-8 : 1e-16;

    // The fair objective is a logarithm, so its differences are already relative.
    private double Scale => relativeTolerance ? Math.Abs(value) : 1;

    /// <summary>Climbs from a point, and overwrites it with the one at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Summit Climb(ITerrain<TWide, T> terrain, TWide* start, ClimbLimits limits, StopSignal stop)
    {
        length = terrain.Length;
        history.Reset(length, limits.Memory);
        Copy(start, point);
        value = terrain.Evaluate(point, gradient);

        var (reason, stalled, meanRise) = (StopReason.IterationLimit, false, 0.0);
        for (int iteration = 1, untilStopCheck = 1, untilRevision = terrain.RevisionPeriod; iteration <= limits.MaxIterations; iteration++)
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

            var (before, enough) = (value, limits.Tolerance * Scale);
            var promise = ChooseDirection(terrain.Preconditioner);
            var worthTrying = promise > Math.Max(0.1 * enough, Resolution * Math.Max(Scale, Math.Abs(value)));
            if (!worthTrying || !Search(terrain, promise))
            {
                if (history.IsEmpty || (!worthTrying && promise > 0))
                {
                    (reason, stalled) = (StopReason.Converged, !(promise < enough));
                    break;
                }

                history.Reset(length, limits.Memory);
                continue;
            }

            var rise = value - before;
            if (--untilRevision == 0)
            {
                untilRevision = terrain.RevisionPeriod;
                terrain.Revise();
                before = value;
                value = terrain.Evaluate(point, gradient);
                rise += Math.Abs(value - before);
            }

            meanRise += (rise - meanRise) * Math.Max(RiseSmoothing, 1.0 / iteration);
            if (iteration > 3 && meanRise <= enough)
            {
                reason = StopReason.Converged;
                break;
            }
        }

        Copy(point, start);
        return new(value, reason, stalled);
    }

    /// <summary>Returns the rise that the slope promises for a whole step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ChooseDirection(NullPreconditioner<TWide, T>? preconditioner)
    {
        if (!history.IsEmpty)
            return UtilityKernel<TWide, T>.Double(history.Direction(gradient, UtilityKernel<TWide, T>.Number(innerScale), preconditioner, direction));

        // With no curvature known, the step may neither outgrow the weights (whose norm is about 1) nor promise over half the objective.
        Copy(gradient, direction);
        preconditioner?.Apply(direction);
        var slope = Dot(gradient, direction);
        innerScale = Math.Min(1 / Math.Sqrt(Dot(direction, direction)), 0.5 * Scale / slope);
        for (nint i = 0; i < length; i++)
            direction[i] *= TWide.All(UtilityKernel<TWide, T>.Number(innerScale));
        return slope * innerScale;
    }

    /// <summary>Moves along the direction. False if no step rose.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Search(ITerrain<TWide, T> terrain, double slope)
    {
        var (step, overshot) = (1.0, false);
        for (var tries = 1; tries <= MostTriesPerStep; tries++)
        {
            var all = TWide.All(UtilityKernel<TWide, T>.Number(step));
            for (nint i = 0; i < length; i++)
                trial[i] = TWide.MultiplyAdd(all, direction[i], point[i]);
            var rise = terrain.Evaluate(trial, trialGradient) - value;
            if (!(rise >= SufficientRise * step * slope))
            {
                // The peak of the parabola through what is known, within safe limits.
                var peak = 0.5 * slope * step / (slope * step - rise);
                step *= peak > 0.1 ? Math.Min(peak, 0.5) : 0.1;
                overshot = true;
                continue;
            }

            var endSlope = Dot(trialGradient, direction);
            if (endSlope > SufficientCurvature * slope && !overshot && tries < 4)
            {
                step *= 4;
                continue;
            }

            Learn(terrain, step, endSlope / slope);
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
    private void Learn(ITerrain<TWide, T> terrain, double step, double slopeLeft)
    {
        if (!(slopeLeft < 0.999))
            return;
        var bestStep = step / (1 - slopeLeft);
        var wasEmpty = history.IsEmpty;
        history.Add(point, trial, gradient, trialGradient);

        // The usual scale would need a second pass through the preconditioner, so there it follows the best step length.
        innerScale = terrain.Preconditioner is null ? UtilityKernel<TWide, T>.Double(history.NewestScale)
            : innerScale * (wasEmpty ? bestStep : Math.Sqrt(Math.Clamp(bestStep, 0.1, 4)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Copy(TWide* from, TWide* to)
    {
        for (nint i = 0; i < length; i++)
            to[i] = from[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private double Dot(TWide* left, TWide* right) => UtilityKernel<TWide, T>.Double(CurvatureHistory<TWide, T>.Dot(left, right, length));
}
