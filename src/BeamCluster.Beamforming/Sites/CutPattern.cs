namespace BeamCluster.Beamforming;

/// <summary>
/// A pattern given by two cuts, as in an MSI file. The loss towards a direction is the horizontal cut's plus the vertical
/// cut's, each taken below its own best, and never more than the deepest loss in either.
/// </summary>
internal sealed class CutPattern : ElementPattern
{
    public const int MaxSamples = 7200;

    private readonly double[] horizontal;
    private readonly double[] vertical;
    private readonly double bestHorizontalDb, bestAheadDb, bestBehindDb, deepestDb;

    /// <param name="name">The vendor's name for it.</param>
    /// <param name="peakGainDbi">The gain at the peak.</param>
    /// <param name="horizontalLossDb">Equal steps around the circle, clockwise from boresight.</param>
    /// <param name="verticalLossDb">Equal steps around the circle: 0 is the horizon ahead, 90 the ground and 270 the sky.</param>
    /// <exception cref="InvalidInputException">Fields are named as in the API's PatternCuts.</exception>
    public CutPattern(string name, double peakGainDbi, IEnumerable<double> horizontalLossDb, IEnumerable<double> verticalLossDb)
    {
        (Name, PeakGainDbi, horizontal, vertical) = (name, peakGainDbi, [.. horizontalLossDb], [.. verticalLossDb]);
        var rules = new InputRules();
        rules.Between("peak_gain_dbi", peakGainDbi, -100, 70);
        CheckCut(rules, "horizontal_loss_db", horizontal);
        CheckCut(rules, "vertical_loss_db", vertical);
        rules.ThrowIfBroken();

        bestHorizontalDb = horizontal.Min();
        bestAheadDb = bestBehindDb = Math.Min(At(vertical, 90), At(vertical, 270));
        for (var i = 0; i < vertical.Length; i++)
        {
            ref var best = ref 4 * i > vertical.Length && 4 * i < 3 * vertical.Length ? ref bestBehindDb : ref bestAheadDb;
            best = Math.Min(best, vertical[i]);
        }

        deepestDb = Math.Max(horizontal.Max(), vertical.Max());
    }

    public string Name { get; }

    public override double PeakGainDbi { get; }

    public IReadOnlyList<double> HorizontalLossDb => horizontal;

    public IReadOnlyList<double> VerticalLossDb => vertical;

    public override double GainDbi(Direction direction)
    {
        // The horizontal cut already holds the front-to-back ratio, so the rear half of the vertical one only lends its shape.
        var behind = Math.Max(0, Math.Abs(Direction.Wrap(direction.AzimuthDeg)) / 90 - 1);
        var verticalDb = double.Lerp(
            At(vertical, -direction.ElevationDeg) - bestAheadDb, At(vertical, 180 + direction.ElevationDeg) - bestBehindDb, behind);
        return PeakGainDbi - Math.Min(At(horizontal, direction.AzimuthDeg) - bestHorizontalDb + verticalDb, deepestDb);
    }

    private static double At(double[] cut, double angleDeg)
    {
        var position = (angleDeg % 360 + 360) * cut.Length / 360;
        var below = (int)position;
        return double.Lerp(cut[below % cut.Length], cut[(below + 1) % cut.Length], position - below);
    }

    private static void CheckCut(InputRules rules, string field, double[] cut)
    {
        rules.Require(cut.Length is >= 1 and <= MaxSamples, field, $"{cut.Length} entries", $"must have 1 to {MaxSamples}");

        // Rounding leaves some vendors' peaks a little above their stated gain.
        for (var i = 0; i < cut.Length; i++)
            rules.Within(field, i).Between("", cut[i], -1, 1000);
    }
}
