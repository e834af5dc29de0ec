namespace BeamCluster.Beamforming;

/// <summary>
/// What a phone would get at the centre of each pixel on its strongest beam. Rows run from north to south, and each from west to
/// east.
/// </summary>
internal sealed record CoverageMap(GeoBounds Bounds, int Columns, int Rows, float[] SinrDb, int[] BestCell, int[] BestBeam)
{
    public const int MaxSide = 1024;
    public const float LowestSinrDb = -100;

    /// <summary>Rows are even in latitude, or on a Web Mercator map.</summary>
    /// <exception cref="InvalidInputException">The bounds or the size break a rule, or there is no cell.</exception>
    public static CoverageMap Of(
        IReadOnlyList<Transmitter> cells, GeoBounds bounds, int columns, int rows, ParallelOptions work, bool webMercator = false)
    {
        var rules = new InputRules();
        bounds.Check(rules.Within("bounds"));
        rules.Between("columns", columns, 1, MaxSide);
        rules.Between("rows", rows, 1, MaxSide);
        rules.Require(cells.Count > 0, "cells", "", "must have at least one entry");
        rules.ThrowIfBroken();

        EarthPoint[] places = [.. Enumerable.Range(0, columns * rows).Select(pixel => EarthPoint.Of(new(
            LatitudeAt((pixel / columns + 0.5) / rows),
            double.Lerp(bounds.West, bounds.East, (pixel % columns + 0.5) / columns))))];

        // Within its sector's radius, each pixel gets its own value of a cell, or beams would be drawn in blocks.
        double[] exactRangesM = [.. cells.Select(cell => cell.Panel.Site.Sector.OuterRadiusM)];

        // The work on far cells grows with the square of the fidelity, and among thousands their errors average out.
        var fidelity = cells.Count > 1000 ? Fidelity.Search : Fidelity.Map;
        var reception = new Reception(cells, new(cells.Select(cell => cell.Panel.Site)), places, exactRangesM, fidelity, work);

        var map = new CoverageMap(bounds, columns, rows, new float[places.Length], new int[places.Length], new int[places.Length]);
        for (var pixel = 0; pixel < places.Length; pixel++)
        {
            (map.BestCell[pixel], map.BestBeam[pixel], var signalMw) = reception.Strongest(pixel);
            map.SinrDb[pixel] = Math.Max(LowestSinrDb, (float)(10 * Math.Log10(reception.Sinr(pixel, map.BestCell[pixel], signalMw))));
        }

        return map;

        double LatitudeAt(double down) => webMercator
            ? 180 * double.AtanPi(Math.Sinh(double.Lerp(Northing(bounds.North), Northing(bounds.South), down)))
            : double.Lerp(bounds.North, bounds.South, down);

        static double Northing(double latitude) => Math.Asinh(double.TanPi(Math.Clamp(latitude, -89.9, 89.9) / 180));
    }
}
