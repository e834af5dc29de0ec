using System.Xml.Linq;
using BeamCluster.Beamforming;
using static System.FormattableString;
using static BeamCluster.Formats.Svg;

namespace BeamCluster.Formats;

/// <summary>One map of a <see cref="MapSheet"/>.</summary>
/// <param name="Title">What it shows.</param>
/// <param name="Caption">Its main figures.</param>
/// <param name="Columns">Pixels in a row.</param>
/// <param name="Pixels">Places in the sheet's palette, in rows from the north-west.</param>
internal sealed record MapPane(string Title, string Caption, int Columns, byte[] Pixels);

/// <summary>A row of colours and what they mean. Labels stand under the borders between the colours.</summary>
internal sealed record ColourKey(string Title, IReadOnlyList<string> Colours, IReadOnlyList<string> BorderLabels);

/// <summary>Maps of one area side by side, with its masts and hotspots, a legend and a scale, as SVG.</summary>
internal sealed class MapSheet
{
    private const int Margin = 32, Gap = 24, Top = 118, LongerSide = 620, LeastPaneWidth = 460, LegendHeight = 112, SwatchWidth = 40;

    // Beyond these, marks would hide the map.
    private const int MostLabelledCells = 30, MostDrawnHotspots = 3000, MostDrawnCells = 1500;

    private readonly GeoBounds bounds;
    private readonly IReadOnlyList<CellSite> sites;
    private readonly IReadOnlyList<GroundHotspot> hotspots;
    private readonly int width, height;
    private readonly double markSize;

    public MapSheet(GeoBounds bounds, IReadOnlyList<CellSite> sites, IReadOnlyList<GroundHotspot> hotspots)
    {
        (this.bounds, this.sites, this.hotspots) = (bounds, sites, hotspots);
        (width, height) = bounds.Grid(LongerSide);
        var cellSize = Math.Min(Math.Sqrt((double)width * height / sites.Count),
            sites.Average(site => site.Sector.OuterRadiusM) * width / bounds.WidthM);
        markSize = Math.Clamp(0.15 * cellSize, 2.5, 14);
    }

    public required string Title { get; init; }

    public required string Subtitle { get; init; }

    public required IReadOnlyList<string> Palette { get; init; }

    public required ColourKey Key { get; init; }

    public string ToSvg(params MapPane[] panes)
    {
        var pitch = Math.Max(width, LeastPaneWidth) + Gap;
        var page = Page(2 * Margin + panes.Length * pitch - Gap, Top + height + LegendHeight, Title, Subtitle, Margin);
        foreach (var (i, pane) in panes.Index())
        {
            var left = Margin + i * pitch;
            var map = Element("svg", ("x", left), ("y", Top), ("width", width), ("height", height));
            map.Add(
                Element("image", ("width", width), ("height", height), ("preserveAspectRatio", "none"),
                    ("href", "data:image/png;base64," + Convert.ToBase64String(Png.Encode(pane.Columns, pane.Pixels, Palette)))),
                HotspotMarks(),
                CellMarks());
            page.Add(
                Text(pane.Title, left, Top - 28, ("font-size", 15), ("font-weight", 600), ("fill", Ink)),
                Text(pane.Caption, left, Top - 9, ("fill", FaintInk)),
                map,
                Element("rect", ("x", left), ("y", Top), ("width", width), ("height", height), ("fill", "none"), ("stroke", FaintInk)));
        }

        page.Add(DrawKey(Top + height + 28), DrawSymbols(Margin + pitch, Top + height + 28));
        return page + "\n";
    }

    private static XElement Circle(double x, double y, double radius) =>
        Element("circle", ("cx", x), ("cy", y), ("r", Math.Round(radius, 1)),
        ("fill", "white"), ("fill-opacity", 0.85), ("stroke", Ink), ("stroke-width", radius > 1.5 ? 0.8 : 0.4));

    private static XElement Wedge(double x, double y, double bearingDeg, double size) => Element("path",
        ("d", Invariant($"M0 0L{-0.4 * size:0.#} {-size:0.#}H{0.4 * size:0.#}Z")),
        ("transform", Invariant($"translate({x} {y}) rotate({bearingDeg % 360:0.#})")),
        ("fill", "white"), ("stroke", "black"), ("stroke-width", Math.Round(Math.Min(size / 9, 1.2), 1)), ("stroke-linejoin", "round"));

    private (double X, double Y) Spot(GeoPoint place) => (
        Math.Round(width * ((place.Longitude - bounds.West + 720) % 360) / (bounds.East - bounds.West), 1),
        Math.Round(height * (bounds.North - place.Latitude) / (bounds.North - bounds.South), 1));

    private IEnumerable<XElement> HotspotMarks()
    {
        var most = hotspots.Max(hotspot => hotspot.Users);
        return hotspots.Count > MostDrawnHotspots ? [] : hotspots.Select(hotspot =>
            Circle(Spot(hotspot.Position).X, Spot(hotspot.Position).Y, Math.Max(0.7, 0.35 * markSize * Math.Sqrt(hotspot.Users / most))));
    }

    private IEnumerable<XElement> CellMarks()
    {
        for (var cell = 0; cell < sites.Count && sites.Count <= MostDrawnCells; cell++)
        {
            var (site, (x, y)) = (sites[cell], Spot(sites[cell].Position));
            yield return Wedge(x, y, site.AzimuthDeg, markSize).Titled(site.CellId);
            if (sites.Count > MostLabelledCells || site.CellId.Length > 12)
                continue;
            var ahead = GroundOffset.Towards(site.AzimuthDeg, markSize + 7);
            yield return Text(
                site.CellId, Math.Round(x + ahead.EastM, 1), Math.Round(y - ahead.NorthM + 4, 1), ("font-size", 10), ("fill", Ink),
                ("text-anchor", ahead.EastM > 4 ? "start" : ahead.EastM < -4 ? "end" : "middle"),
                ("stroke", "white"), ("stroke-width", 2.5), ("stroke-linejoin", "round"), ("paint-order", "stroke"));
        }
    }

    private IEnumerable<XElement> DrawKey(int top)
    {
        yield return Text(Key.Title, Margin, top, ("fill", Ink));
        foreach (var (i, colour) in Key.Colours.Index())
            yield return Element(
                "rect", ("x", Margin + i * SwatchWidth), ("y", top + 10), ("width", SwatchWidth), ("height", 16), ("fill", colour));
        foreach (var (i, label) in Key.BorderLabels.Index())
            yield return Text(label, Margin + (i + 1) * SwatchWidth, top + 43, ("text-anchor", "middle"), ("fill", FaintInk));
    }

    private IEnumerable<XElement> DrawSymbols(int left, int top)
    {
        if (sites.Count <= MostDrawnCells)
        {
            yield return Wedge(left, top - 4, 90, 14);
            yield return Text("Cell, facing the way it opens", left + 24, top, ("fill", Ink));
        }

        if (hotspots.Count <= MostDrawnHotspots)
        {
            yield return Circle(left + 7, top + 19, 5);
            yield return Text("Hotspot, sized by its users", left + 24, top + 23, ("fill", Ink));
        }

        var metresPerUnit = bounds.WidthM / width;
        var power = Math.Pow(10, Math.Floor(Math.Log10(200 * metresPerUnit)));
        var metres = power * (200 * metresPerUnit / power) switch { >= 5 => 5, >= 2 => 2, _ => 1 };
        var length = Math.Round(metres / metresPerUnit, 1);
        yield return Element(
            "path", ("d", Invariant($"M{left} {top + 39}v7h{length}v-7")), ("fill", "none"), ("stroke", Ink), ("stroke-width", 1.5));
        yield return Text(Invariant($"{(metres >= 1000 ? metres / 1000 : metres)} {(metres >= 1000 ? "km" : "m")}. North is up."),
            left + length + 8, top + 47, ("fill", Ink));
    }
}
