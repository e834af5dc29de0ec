using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// Simulated annealing over a radio's settings. Rounding fills the nulls that a design dug, and it takes many small steps,
/// some of them downhill, to make the rounding errors cancel there. A step changes one antenna, so scoring it costs no
/// matrix product.
/// </summary>
internal sealed class GridSearch(WeightGrid grid, Landscape landscape, Setting[] settings, int beams, ulong seed)
{
    private const int MovesBetweenStopChecks = 64;

    // Relative to a move's usual effect. Hotter forgets the design that was rounded.
    private const double FirstTemperature = 0.1;
    private const double LastTemperature = 0.02;

    // The largest move of a part that has no steps.
    private const double ContinuousTurns = 0.03;
    private const double ContinuousDb = 1;

    private readonly Setting[] proposal = new Setting[beams];
    private readonly Complex[] changes = new Complex[beams];
    private readonly Complex[] weights = [.. settings.Select(grid.Weight)];
    private SeededRandom random = new(seed, -1);

    /// <summary>Leaves the best settings found in place. Returns why it was cut short, if it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StopReason? Run(int moves, StopSignal stop)
    {
        var value = landscape.Evaluate(grid.Weights(settings).Values);
        var (best, bestValue, atBest) = ((Setting[])settings.Clone(), value, true);
        var temperature = FirstTemperature * TypicalEffect(value);
        var cooling = Math.Pow(LastTemperature / FirstTemperature, 1.0 / moves);

        StopReason? interruption = null;
        for (var move = 0; move < moves && interruption is null; move++, temperature *= cooling)
        {
            if (move % MovesBetweenStopChecks == 0)
                interruption = stop.Reason;
            if (Propose() is not { } antenna)
                continue;
            var changed = landscape.ChangeAntenna(antenna, changes);
            if (changed < value && !(changed > value - 12 * temperature && random.NextDouble() < Math.Exp((changed - value) / temperature)))
            {
                landscape.UndoChange();
                continue;
            }

            // The best is copied only on leaving it, since most rises follow one another.
            if (atBest && changed < value)
                settings.CopyTo(best, 0);
            proposal.CopyTo(settings, antenna * beams);
            for (var beam = 0; beam < beams; beam++)
                weights[antenna * beams + beam] += changes[beam];
            value = changed;
            atBest = value >= bestValue;
            bestValue = Math.Max(bestValue, value);
        }

        if (!atBest)
            best.CopyTo(settings, 0);
        return interruption;
    }

    /// <summary>The usual size of a move's effect, which sets the scale of the temperature.</summary>
    private double TypicalEffect(double value)
    {
        Span<double> effects = stackalloc double[101];
        for (var i = 0; i < effects.Length; i++)
        {
            if (Propose() is not { } antenna)
                continue;
            effects[i] = Math.Abs(landscape.ChangeAntenna(antenna, changes) - value);
            landscape.UndoChange();
        }

        effects.Sort();
        return effects[effects.Length * 2 / 3];
    }

    /// <summary>Moves one weight to a neighbouring setting, turning the antenna's other beams down if it must.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int? Propose()
    {
        var (antenna, beam) = Math.DivRem(random.Next(settings.Length), beams);
        var present = settings.AsSpan(antenna * beams, beams);
        if (present[beam].IsOff)
            return null;

        // One of the eight neighbours in phase and gain.
        var neighbour = grid.HasGainControl ? (5 + random.Next(8)) % 9 : 1 + 6 * random.Next(2);
        var turns = (neighbour / 3 - 1) * (grid.PhaseStep > 0 ? grid.PhaseStep : ContinuousTurns * random.NextDouble());
        var decibels = (neighbour % 3 - 1) * (grid.GainStepDb > 0 ? grid.GainStepDb : ContinuousDb * random.NextDouble());
        present.CopyTo(proposal);
        proposal[beam] = grid.Nearest(present[beam].Turns + turns, present[beam].AttenuationDb + decibels);
        if (!grid.MeetLimit(proposal, keep: beam))
            return null;
        for (var i = 0; i < beams; i++)
        {
            var stays = proposal[i].Turns == present[i].Turns && proposal[i].Power == present[i].Power;
            changes[i] = stays ? Complex.Zero : grid.Weight(proposal[i]) - weights[antenna * beams + i];
        }

        return antenna;
    }
}
