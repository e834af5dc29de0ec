using System.Xml.Linq;
using static System.FormattableString;
using static BeamCluster.Formats.Svg;

namespace BeamCluster.Formats;

/// <summary>A named set of points.</summary>
internal sealed record ChartSeries(string Name, IReadOnlyList<(double X, double Y)> Points)
{
    /// <summary>Its place in the palette. Default: its place in the chart.</summary>
    public int? Colour { get; init; }

    public bool Joined { get; init; } = true;

    public bool Dashed { get; init; }

    public bool Marked { get; init; }

    /// <summary>The empirical distribution of some values, thinned to what a picture can show.</summary>
    public static ChartSeries Distribution(string name, IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        var count = Math.Min(sorted.Length, 400);
        var ranks = Enumerable.Range(0, count).Select(i => (int)((long)i * (sorted.Length - 1) / Math.Max(count - 1, 1)));
        return new(name, [.. ranks.Select(rank => (sorted[rank], (rank + 1.0) / sorted.Length))]);
    }
}

/// <summary>Lines on two axes with a legend, as SVG. The first lies on top. Points beyond an axis's given end are drawn on the frame.</summary>
internal sealed record LineChart(string Title, ChartAxis X, ChartAxis Y, IReadOnlyList<ChartSeries> Series)
{
    private const int Left = 76, Right = 700, Top = 76, Bottom = 476, Height = 540, LegendLeft = Right + 28;

    // Okabe and Ito's colours, which stay apart under colour blindness, with grey for their yellow.
    private static readonly string[] Palette = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c8c8c"];

    public string Subtitle { get; init; } = "";

    public string ToSvg()
    {
        var x = X.Fit(Series.SelectMany(series => series.Points, (_, point) => point.X));
        var y = Y.Fit(Series.SelectMany(series => series.Points, (_, point) => point.Y));
        var width = LegendLeft + 56 + 8 * Series.Select(series => series.Name.Length).DefaultIfEmpty().Max();
        var picture = Page(width, Height, Title, Subtitle, Left);
        picture.Add(
            Frame(x, y),
            Series.Index().Reverse().SelectMany(entry => Draw(entry.Item, entry.Index, x, y)));
        return picture + "\n";
    }

    private static double Across(AxisScale x, double value) => Math.Round(Left + (Right - Left) * Math.Clamp(x.ShareOf(value), 0, 1), 1);

    private static double Up(AxisScale y, double value) => Math.Round(Bottom - (Bottom - Top) * Math.Clamp(y.ShareOf(value), 0, 1), 1);

    private static IEnumerable<XElement> Draw(ChartSeries series, int index, AxisScale x, AxisScale y)
    {
        var colour = Palette[(series.Colour ?? index) % Palette.Length];
        var legendY = Top + 8 + 23 * index;
        (double X, double Y)[] points = [.. series.Points
            .Where(point => double.IsFinite(x.ShareOf(point.X) + y.ShareOf(point.Y)))
            .Select(point => (Across(x, point.X), Up(y, point.Y)))];
        if (series.Joined)
        {
            yield return Line(points);
            yield return Line([(LegendLeft, legendY), (LegendLeft + 30, legendY)]);
        }

        foreach (var (centreX, centreY) in series.Marked ? points.Append((LegendLeft + 15, legendY)) : [])
        {
            yield return Element("circle", ("cx", centreX), ("cy", centreY), ("r", series.Joined ? 3.5 : 5),
                ("fill", series.Dashed ? "white" : colour), ("stroke", colour), ("stroke-width", 1.5));
        }

        yield return Text(series.Name, LegendLeft + 38, legendY + 4, ("fill", Ink));

        XElement Line((double X, double Y)[] through) => Element("polyline",
            ("points", string.Join(' ', through.Select(point => Invariant($"{point.X},{point.Y}")))), ("fill", "none"), ("stroke", colour),
            ("stroke-width", 2), ("stroke-linejoin", "round"), ("stroke-dasharray", series.Dashed ? "7 4" : "none"));
    }

    private IEnumerable<XElement> Frame(AxisScale x, AxisScale y)
    {
        foreach (var (value, label) in x.Ticks)
        {
            yield return Element("path", ("d", Invariant($"M{Across(x, value)} {Top}V{Bottom}")), ("stroke", "#e4e7eb"));
            yield return Text(label, Across(x, value), Bottom + 20, ("text-anchor", "middle"), ("fill", FaintInk));
        }

        foreach (var (value, label) in y.Ticks)
        {
            yield return Element("path", ("d", Invariant($"M{Left} {Up(y, value)}H{Right}")), ("stroke", "#e4e7eb"));
            yield return Text(label, Left - 8, Up(y, value) + 4, ("text-anchor", "end"), ("fill", FaintInk));
        }

        yield return Element("path", ("d", $"M{Left} {Top}V{Bottom}H{Right}"), ("fill", "none"), ("stroke", FaintInk));
        yield return Text(X.Title, (Left + Right) / 2, Bottom + 46, ("text-anchor", "middle"), ("fill", Ink));
        yield return Text(Y.Title, -(Top + Bottom) / 2, 22, ("text-anchor", "middle"), ("transform", "rotate(-90)"), ("fill", Ink));
    }
}
