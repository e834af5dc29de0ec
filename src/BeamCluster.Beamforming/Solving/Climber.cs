using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>One thread's means to take runners through the stages of a race.</summary>
internal sealed class Climber : IDisposable
{
    // On short or preconditioned ascents, a longer L-BFGS memory costs more than it saves.
    private const int ShortMemory = 3;
    private const int SlantedIterations = 8;

    private readonly Links links;
    private readonly RacePlan plan;
    private readonly StopSignal stop;
    private readonly Landscape landscape;
    private readonly StartingPoints starts;
    private readonly double[] emphasis;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Climber(Links links, RacePlan plan, StopSignal stop)
    {
        (this.links, this.plan, this.stop) = (links, plan, stop);
        landscape = Landscape.Create(links, plan.Precision);
        starts = new(links, landscape);
        emphasis = new double[links.Groups.Length];
    }

    /// <summary>See <see cref="Landscape.Threads"/>.</summary>
    public int Threads { get => landscape.Threads; set => landscape.Threads = value; }

    /// <summary>Climbs for a round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(Runner runner, int iterations)
    {
        if (runner.Prices is null)
            Start(runner);
        else if (runner.Summit.StopReason == StopReason.Converged)
            return;
        var limits = new ClimbLimits(plan.Tolerance, Math.Min(iterations, plan.MaxIterations), ShortMemory);
        runner.Summit = plan.Priced ? landscape.ClimbPriced(runner.Weights, runner.Prices, limits, stop) : landscape.Climb(runner.Weights, limits, stop);
    }

    /// <summary>Climbs to the top, and ends within the power limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(Runner runner)
    {
        if (plan.Priced)
            Advance(runner, plan.LastPricedIterations);
        else if (runner.Prices is null)
            Start(runner);
        runner.Summit = landscape.Climb(runner.Weights, new(plan.Tolerance, plan.MaxIterations), stop);
    }

    /// <summary>Makes sure that the winner is no worse than the earlier weights, and that rounding did not hold it back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Summit Perfect(Runner winner, BeamWeights? earlier)
    {
        var (summit, limits) = (winner.Summit, new ClimbLimits(plan.Tolerance, plan.MaxIterations));

        // Only priced climbs can lose height.
        if (earlier is not null && plan.Priced)
        {
            var random = winner.Random;
            var kept = new Complex[winner.Weights.Length];
            starts.Resume(earlier, ref random, kept);
            if (landscape.Climb(kept, limits with { MaxIterations = 0 }, stop).Value > summit.Value)
            {
                summit = landscape.Climb(kept, limits, stop);
                kept.CopyTo(winner.Weights, 0);
            }
        }

        if (!summit.Stalled || plan.Precision == Precision.Double)
            return summit;
        using var precise = Landscape.Create(links, Precision.Double);
        return precise.Climb(winner.Weights, limits, stop);
    }

    public void Dispose() => landscape.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(Runner runner)
    {
        var random = runner.Random;
        runner.Prices = plan.Priced ? new double[runner.Weights.Length] : [];
        if (runner.Earlier is { } earlier)
        {
            starts.Resume(earlier, ref random, runner.Weights);
            return;
        }

        starts.Fresh(ref random, runner.Weights);
        if (!plan.Priced)
            return;
        landscape.SteerNulls(runner.Weights);
        StartingPoints.ShareOutPower(runner.Weights, links.Array.Count);
        if (!runner.IsSlanted || links.Objective == Objective.Fair)
            return;

        // The rate objective's summits differ in which hotspots they give up, and a slant reaches those with small basins.
        foreach (ref var factor in emphasis.AsSpan())
            factor = Math.Exp(3 * random.NextDouble() - 2);
        landscape.Emphasize(emphasis);
        landscape.ClimbPriced(runner.Weights, runner.Prices, new(0, Math.Min(SlantedIterations, plan.MaxIterations), ShortMemory), stop);
        landscape.Emphasize([]);
    }
}
