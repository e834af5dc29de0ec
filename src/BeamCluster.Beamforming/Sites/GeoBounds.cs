namespace BeamCluster.Beamforming;

/// <summary>A rectangle of WGS84 degrees. Across the date line, its east is above 180.</summary>
internal readonly record struct GeoBounds(double South, double West, double North, double East)
{
    /// <summary>The bounds of some cells' sectors, taken as whole circles.</summary>
    public static GeoBounds Around(IReadOnlyList<CellSite> sites) =>
        Around([.. sites.Select(site => (site.Position, site.Sector.OuterRadiusM))]);

    public static GeoBounds Around(IReadOnlyList<(GeoPoint Centre, double RadiusM)> circles)
    {
        var bounds = new GeoBounds(90, double.MaxValue, -90, double.MinValue);
        foreach (var ((latitude, longitude), radiusM) in circles)
        {
            var unwrapped = circles[0].Centre.Longitude + Direction.Wrap(longitude - circles[0].Centre.Longitude);
            var up = double.RadiansToDegrees(radiusM / EarthPoint.MeanRadiusM);
            var across = up / Math.Max(double.CosPi(latitude / 180), 0.01);
            bounds = new(
                Math.Min(bounds.South, latitude - up), Math.Min(bounds.West, unwrapped - across),
                Math.Max(bounds.North, latitude + up), Math.Max(bounds.East, unwrapped + across));
        }

        var turn = bounds.West < -180 ? 360 : 0;
        return new(Math.Max(bounds.South, -90), bounds.West + turn,
            Math.Min(bounds.North, 90), Math.Min(bounds.East, bounds.West + 360) + turn);
    }

    public double WidthM => double.DegreesToRadians(East - West) * EarthPoint.MeanRadiusM * double.CosPi((South + North) / 360);

    public double HeightM => double.DegreesToRadians(North - South) * EarthPoint.MeanRadiusM;

    /// <summary>A grid of nearly square pixels with this many along its longer side.</summary>
    public (int Columns, int Rows) Grid(int longerSide)
    {
        var pixelM = Math.Max(WidthM, HeightM) / longerSide;
        return (Math.Max(1, (int)Math.Round(WidthM / pixelM)), Math.Max(1, (int)Math.Round(HeightM / pixelM)));
    }

    public void Check(InputRules rules)
    {
        rules.Between("south", South, -90, 90);
        rules.Between("west", West, -360, 360);
        rules.Require(North > South && North <= 90, "north", North, "must be above south and at most 90");
        rules.Require(East > West && East <= West + 360, "east", East, "must be above west by at most 360");
    }
}
