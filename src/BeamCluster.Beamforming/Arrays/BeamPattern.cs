using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>What a set of weights radiates, with the element pattern, the calibration and failed elements. For one thread.</summary>
internal sealed class BeamPattern(AntennaArray array, Hardware hardware, BeamWeights weights)
{
    public const double FloorDbi = -100;

    // Directions times weights in the search for peaks: about half a second.
    private const double MostWork = 3e8;

    private readonly Complex[] signature = new Complex[array.Count];

    /// <summary>The multiply-adds that a full search for peaks takes.</summary>
    public double PeakSearchWork => 180 / SwingStepDeg * (360 / RollStepDeg) * (weights.Values.Length + array.Count);

    // Samples a third of a beamwidth apart cannot miss a lobe.
    private double SwingStepDeg => Math.Min(3, 20 / array.WidthWavelengths);

    private double RollStepDeg =>
        Math.Min(3, 20 / Math.Max(
            array.HeightWavelengths, array.Elements.Max(element => element.X) - array.Elements.Min(element => element.X)));

    public double GainDbi(Direction direction, int beam) => Dbi(Aim(direction), beam);

    /// <summary>
    /// Each beam's highest gain. Of directions that are as good, which a row or a panel of isotropic elements has, it gives the
    /// one in front and nearest the horizon.
    /// </summary>
    public (Direction Direction, double GainDbi)[] Peaks()
    {
        // A direction is a swing to the side and then a roll about the rows' axis, so that a row's cone is one line of the grid.
        var thinning = Math.Max(1, Math.Sqrt(PeakSearchWork / MostWork));
        var (swingStep, rollStep) = (SwingStepDeg * thinning, RollStepDeg * thinning);

        var peaks = new (double Swing, double Roll, double GainDbi)[weights.BeamCount];
        Array.Fill(peaks, (0, 0, FloorDbi));
        foreach (var roll in Outwards(rollStep, 180))
        {
            foreach (var swing in Outwards(swingStep, 90))
            {
                var elementDbi = Aim(DirectionOf(swing, roll));
                for (var beam = 0; beam < peaks.Length; beam++)
                    Consider(ref peaks[beam], swing, roll, Dbi(elementDbi, beam));
            }
        }

        return [.. peaks.Select((peak, beam) => Refine(peak, beam, Math.Max(swingStep, rollStep)))];
    }

    private static IEnumerable<double> Outwards(double step, double reach) =>
        Enumerable.Range(1, 2 * (int)(reach / step) + 1).Select(i => i / 2 * (i % 2 == 0 ? -step : step));

    private static Direction DirectionOf(double swingDeg, double rollDeg)
    {
        var (sinSwing, cosSwing) = double.SinCosPi(swingDeg / 180);
        var (sinRoll, cosRoll) = double.SinCosPi(rollDeg / 180);
        return Direction.FromVector(cosSwing * cosRoll, -sinSwing, cosSwing * sinRoll);
    }

    private static bool Consider(ref (double Swing, double Roll, double GainDbi) peak, double swing, double roll, double gainDbi)
    {
        var better = gainDbi > peak.GainDbi + 1e-9;
        peak = better ? (swing, roll, gainDbi) : peak;
        return better;
    }

    private (Direction, double) Refine((double Swing, double Roll, double GainDbi) peak, int beam, double step)
    {
        for (var moves = 0; step > 1e-3 && moves < 1000; moves++)
        {
            if (!(Try(step, 0) || Try(-step, 0) || Try(0, step) || Try(0, -step)))
                step /= 2;
        }

        // The mirror image behind a flat panel lies on other points of the grid, and may have been sampled better.
        var found = DirectionOf(peak.Swing, peak.Roll);
        var mirrored = DirectionOf(peak.Swing, 180 - peak.Roll);
        return (Math.Abs(found.AzimuthDeg) > 90 && GainDbi(mirrored, beam) > peak.GainDbi - 1e-6 ? mirrored : found, peak.GainDbi);

        bool Try(double swing, double roll) =>
            Consider(ref peak, peak.Swing + swing, peak.Roll + roll, GainDbi(DirectionOf(peak.Swing + swing, peak.Roll + roll), beam));
    }

    /// <summary>Sets the signature, and gives the elements' common gain.</summary>
    private double Aim(Direction direction)
    {
        array.WriteSignature(direction, signature);
        hardware.ApplyTo(signature);
        return array.CommonGainDbi(direction);
    }

    private double Dbi(double elementDbi, int beam) => Math.Max(FloorDbi, elementDbi + 10 * Math.Log10(weights.Gain(signature, beam)));
}
