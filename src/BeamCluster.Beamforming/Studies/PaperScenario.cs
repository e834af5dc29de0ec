namespace BeamCluster.Beamforming;

/// <summary>
/// The paper's single cell. It gives no mast height, element spacing or hotspot sizes; here they are 30 m above the users,
/// half a wavelength, and equal.
/// </summary>
internal static class PaperScenario
{
    private const double InnerRadiusM = 300, OuterRadiusM = 577, SectorWidthDeg = 120, HeightM = 30;
    private const double PowerDbm = 20, NoiseDbmPerHz = -174, BandwidthHz = 20e6;

    private static readonly AntennaArray Panel = AntennaArray.Rectangular(4, 12);

    // The paper shows its hotspots only in pictures, two on each side of boresight.
    private static readonly double[] PatternAzimuthsDeg = [-50, -20, 10, 40];

    /// <summary>Hotspots that are uniform over the sector's area. Two beams serve its two halves.</summary>
    public static Problem Drop(int hotspotCount, int beamCount, ulong seed, int drop)
    {
        // Negative streams are not those of any trial.
        var random = new SeededRandom(seed, -1 - ((long)drop * Limits.MaxHotspots + hotspotCount));
        var hotspots = new Hotspot[hotspotCount];
        for (var i = 0; i < hotspots.Length; i++)
        {
            var distanceM = Math.Sqrt(double.Lerp(InnerRadiusM * InnerRadiusM, OuterRadiusM * OuterRadiusM, random.NextDouble()));
            var direction = new Direction(SectorWidthDeg * (random.NextDouble() - 0.5), -180 * double.Atan2Pi(HeightM, distanceM));
            hotspots[i] = InItsHalf(direction, distanceM, beamCount);
        }

        return new(Panel, beamCount, hotspots);
    }

    /// <summary>Four hotspots at the middle distance, level with a row of eight elements.</summary>
    public static Problem EightElements(int beamCount) => new(AntennaArray.Linear(8), beamCount,
        [.. PatternAzimuthsDeg.Select(azimuthDeg => InItsHalf(new(azimuthDeg, 0), (InnerRadiusM + OuterRadiusM) / 2, beamCount))]);

    private static Hotspot InItsHalf(Direction direction, double distanceM, int beamCount)
    {
        var snrDb = PowerDbm - (128.1 + 37.6 * Math.Log10(distanceM / 1000)) - (NoiseDbmPerHz + 10 * Math.Log10(BandwidthHz));
        return new(direction, snrDb) { Section = beamCount > 1 && direction.AzimuthDeg >= 0 ? 1 : 0 };
    }
}
