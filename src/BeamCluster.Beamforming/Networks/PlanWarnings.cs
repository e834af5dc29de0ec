namespace BeamCluster.Beamforming;

/// <summary>What a reader of a plan's figures should know.</summary>
internal static class PlanWarnings
{
    private const int MostNamed = 5;

    public static IEnumerable<string> Of(NetworkPlan plan)
    {
        var arrays = plan.Cells.Where(cell => !cell.IsPassive).ToArray();
        if (arrays.Any(cell => cell.Site.Array.Count > 1))
        {
            yield return "Figures are simulated, on a line-of-sight model. " +
                "An array's gain is its element's times the array factor, as in 3GPP: at half-wavelength spacing " +
                "that is about 3 dB more than its aperture allows, which flatters gains over passive antennas.";
        }

        foreach (var alike in arrays.SelectMany(cell => cell.Site.Warnings().Select(warning => (cell, warning)))
            .GroupBy(pair => pair.warning, pair => pair.cell))
            yield return $"{alike.Key} {Named(alike)}";

        var silent = arrays.Where(cell => !cell.Weights.Values.ContainsAnyExcept(System.Numerics.Complex.Zero)).ToArray();
        if (silent.Length > 0)
            yield return $"With no background share, a cell that serves no hotspot sends nothing. {Named(silent)}";

        var loud = arrays.Where(cell => cell.Site.QuietDirections.Count > 0)
            .Where(cell => Solver.Evaluate(cell.Site.ProblemFor([new(default, 0)]), cell.Weights).QuietResults.Any(quiet => !quiet.Met))
            .ToArray();
        if (loud.Length > 0)
            yield return $"The ceiling of a quiet direction is not met. {Named(loud)}";

        if (plan.PassiveTiltDeg == PassiveBaseline.MaxTiltDeg)
        {
            yield return $"The passive antennas do best at {plan.PassiveTiltDeg} degrees, the steepest tilt that is tried, " +
                "so the gain over them may be overstated.";
        }

        if (new Bands(plan.Request.Cells).Count > 1)
        {
            yield return "Passive and each-cell-alone put every hotspot on its strongest cell, " +
                "so part of the plan's gain may come from balancing the carriers' loads.";
        }
    }

    private static string Named(IEnumerable<PlannedCell> cells)
    {
        string[] ids = [.. cells.Select(cell => cell.Site.CellId)];
        return $"Cells: {string.Join(", ", ids.Take(MostNamed))}{(ids.Length > MostNamed ? $" and {ids.Length - MostNamed} more" : "")}.";
    }
}
