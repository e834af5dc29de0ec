namespace BeamCluster.Beamforming;

/// <summary>Samples a cell's sector as finely as its array resolves.</summary>
internal static class SectorCoverage
{
    private const int MostRings = 4;

    /// <summary>A share of demand spread evenly over the sector's area, or null for a share of zero.</summary>
    public static Background? Background(Panel panel, double share) => share == 0 ? null : new(share)
    {
        WidthDeg = panel.Site.Sector.WidthDeg,
        Points = Points(panel, perBeamwidth: 1.75, most: 256),
    };

    /// <summary>The least gain, element and array together, that the best beam has anywhere across the sector.</summary>
    public static double WeakestGainDbi(Panel panel, BeamWeights weights)
    {
        var site = panel.Site;
        var signature = new System.Numerics.Complex[site.Array.Count];
        var weakest = double.PositiveInfinity;
        foreach (var point in Points(panel, perBeamwidth: 8, most: 4096))
        {
            site.Array.WriteSignature(point.Direction, signature);
            site.Hardware.ApplyTo(signature);
            var best = 1e-12;
            for (var beam = 0; beam < weights.BeamCount; beam++)
                best = Math.Max(best, weights.Gain(signature, beam));
            weakest = Math.Min(weakest, 10 * Math.Log10(best) + site.Array.CommonGainDbi(point.Direction));
        }

        return weakest;
    }

    /// <summary>
    /// Points of equal area, ring after ring, each ring clockwise. Every beam's even part of the sector gets as many as
    /// the others, and is named as their section.
    /// </summary>
    public static Hotspot[] Points(Panel panel, double perBeamwidth, int most)
    {
        var (array, sector, beams) = (panel.Site.Array, panel.Site.Sector, panel.Site.BeamCount);
        var depthBeamwidths = Math.Abs(Rise(1) - Rise(0.02)) * array.HeightWavelengths;
        var rings = Math.Clamp((int)Math.Ceiling(2 * depthBeamwidths), 1, MostRings);
        var widthBeamwidths = double.DegreesToRadians(sector.WidthDeg) * (array.WidthWavelengths + 0.5);
        var perBeam = Math.Min((int)Math.Ceiling(Math.Max(widthBeamwidths, 2) * perBeamwidth / beams), most / rings / beams);
        var perRing = perBeam * beams;

        var points = new Hotspot[rings * perRing];
        for (var i = 0; i < points.Length; i++)
        {
            var bearingDeg = panel.BearingDeg + sector.WidthDeg * ((i % perRing + 0.5) / perRing - 0.5);
            var link = panel.LinkTo(GroundOffset.Towards(bearingDeg, sector.RadiusM((i / perRing + 0.5) / rings)));
            points[i] = new(link.Direction, link.SnrDb) { Section = i % perRing / perBeam };
        }

        return points;

        double Rise(double areaShare) => panel.DirectionOf(GroundOffset.Towards(panel.BearingDeg, sector.RadiusM(areaShare))).ToVector().Z;
    }
}
