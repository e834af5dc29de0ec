using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>Turns any method's weights into ones that the radio can set.</summary>
internal static class HardwareFit
{
    /// <summary>Auto searches the grid. The published methods are only rounded, so that they stay what was published.</summary>
    public static BeamWeights Apply(Problem problem, SolverOptions options, BeamWeights weights, StopSignal stop, ref StopReason reason)
    {
        var hardware = problem.Hardware;
        if (!hardware.RestrictsWeights)
            return hardware.FailedElements.Count == 0 ? weights : WithoutFailedElements(weights, hardware);

        var grid = new WeightGrid(hardware, weights.AntennaCount, weights.BeamCount);
        var settings = grid.Round(weights);
        if (options.Method != Method.Auto || hardware is { PhaseOnly: true, PhaseBits: null })
            return grid.Weights(settings);

        var links = ProblemLinks.Designed(problem, options.Objective);
        using var landscape = Landscape.Create(links, RacePlan.PrecisionFor(links));
        reason = new GridSearch(grid, landscape, settings, weights.BeamCount, options.Seed).Run(Moves(links, options), stop) ?? reason;
        var found = grid.Weights(settings);
        if (options.WarmStart is not { } warm)
            return found;

        // A short search from rounded weights can end below the long one that made the warm start.
        var kept = grid.Weights(grid.Round(StartingPoints.OnlyServingBeams(links, warm)));
        return landscape.Evaluate(kept.Values) > landscape.Evaluate(found.Values) ? kept : found;
    }

    /// <summary>The nearest weights that the radio can set, within the power limit.</summary>
    public static BeamWeights Round(BeamWeights weights, Hardware hardware)
    {
        if (!hardware.RestrictsWeights)
            return WithoutFailedElements(weights.Project(), hardware);
        var grid = new WeightGrid(hardware, weights.AntennaCount, weights.BeamCount);
        return grid.Weights(grid.Round(weights.Project()));
    }

    // Many links make a move dear, but they also make nulls wide and shallow, which fewer moves can mend.
    private static int Moves(Links links, SolverOptions options)
    {
        var perWeight = 1000 / (1 + links.Points.Length * links.Columns / 200.0) / (options.WarmStart is null ? 1 : 4);
        return (int)(Math.Max(perWeight, 8) * links.Array.Count * links.Columns);
    }

    private static BeamWeights WithoutFailedElements(BeamWeights weights, Hardware hardware)
    {
        var values = weights.Values.ToArray();
        foreach (var antenna in hardware.FailedElements)
        {
            for (var i = antenna; i < values.Length; i += weights.AntennaCount)
                values[i] = Complex.Zero;
        }

        return new(weights.AntennaCount, values);
    }
}
