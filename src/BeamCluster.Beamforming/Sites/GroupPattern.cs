namespace BeamCluster.Beamforming;

/// <summary>The pattern of one port that drives a vertical group of elements with equal power and a fixed electrical tilt.</summary>
internal sealed class GroupPattern : ElementPattern
{
    public const int MaxCount = 64;

    // An exact null would be minus infinity in dB, and no real feed network has one.
    private const double DeepestNull = 1e-6;

    private readonly double sinTilt;

    /// <exception cref="InvalidInputException">Fields are named as in the API's ElementGroup.</exception>
    public GroupPattern(ElementPattern element, int count, double spacingWavelengths = 0.5, double tiltDeg = 0)
    {
        var rules = new InputRules();
        rules.Between("count", count, 1, MaxCount);
        rules.Positive("spacing_wavelengths", spacingWavelengths, 10);
        rules.Between("tilt_deg", tiltDeg, -90, 90);
        rules.ThrowIfBroken();
        (Element, Count, SpacingWavelengths, sinTilt) = (element, count, spacingWavelengths, double.SinPi(tiltDeg / 180));
    }

    public ElementPattern Element { get; }

    public int Count { get; }

    public double SpacingWavelengths { get; }

    /// <summary>The distance between ports whose groups are stacked without a gap.</summary>
    public double HeightWavelengths => Count * SpacingWavelengths;

    /// <summary>Reached when the tilt points where the element peaks, and never exceeded.</summary>
    public override double PeakGainDbi => Element.PeakGainDbi + 10 * Math.Log10(Count);

    public override double GainDbi(Direction direction)
    {
        var stepWavelengths = SpacingWavelengths * (double.SinPi(direction.ElevationDeg / 180) + sinTilt);
        var denominator = double.SinPi(stepWavelengths);
        var field = Math.Abs(denominator) < 1e-9 ? Count : double.SinPi(Count * stepWavelengths) / denominator;
        return Element.GainDbi(direction) + 10 * Math.Log10(Math.Max(field * field / Count, DeepestNull));
    }
}
