namespace BeamCluster.Beamforming;

/// <summary>The area of the union of cells' sectors.</summary>
internal static class SectorArea
{
    // A Fibonacci lattice, whose error falls about as fast as its size grows.
    private const int Samples = 2584;
    private const int Stride = 1597;

    /// <summary>Each cell adds the part of its sector that no earlier cell covers.</summary>
    public static double UnionKm2(SiteIndex index, ParallelOptions work)
    {
        var longestM = index.Panels.Max(panel => panel.Site.Sector.OuterRadiusM);
        var addedM2 = new double[index.Panels.Count];
        Parallel.For(0, addedM2.Length, work, cell =>
        {
            var (panel, sector) = (index.Panels[cell], index.Panels[cell].Site.Sector);
            Wedge[] earlier = [.. index.Nearest(panel.Ground.Origin, int.MaxValue, sector.OuterRadiusM + longestM, other => other < cell)
                .Select(other => new Wedge(index.Panels[other], panel.Ground))];
            var uncovered = 0;
            for (var i = 0; i < Samples; i++)
            {
                var across = (i * Stride % Samples + 0.5) / Samples - 0.5;
                var place = GroundOffset.Towards(panel.BearingDeg + across * sector.WidthDeg, sector.RadiusM((i + 0.5) / Samples));
                var wedge = 0;
                while (wedge < earlier.Length && !earlier[wedge].Covers(place))
                    wedge++;
                uncovered += wedge == earlier.Length ? 1 : 0;
            }

            var ringM2 = Math.PI * (sector.OuterRadiusM * sector.OuterRadiusM - sector.InnerRadiusM * sector.InnerRadiusM);
            addedM2[cell] = ringM2 * sector.WidthDeg / 360 * uncovered / Samples;
        });
        return addedM2.Sum() / 1e6;
    }

    private readonly struct Wedge(Panel panel, GroundFrame map)
    {
        private readonly GroundOffset mast = map.Locate(panel.Ground.Origin);
        private readonly GroundOffset ahead = GroundOffset.Towards(panel.BearingDeg, 1);
        private readonly double cosHalfWidth = double.CosPi(panel.Site.Sector.WidthDeg / 360);
        private readonly Sector sector = panel.Site.Sector;

        public bool Covers(GroundOffset place)
        {
            var from = new GroundOffset(place.EastM - mast.EastM, place.NorthM - mast.NorthM);
            var distanceM = from.DistanceM;
            return distanceM <= sector.OuterRadiusM && distanceM >= sector.InnerRadiusM
                && from.EastM * ahead.EastM + from.NorthM * ahead.NorthM >= cosHalfWidth * distanceM;
        }
    }
}
