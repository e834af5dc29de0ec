using System.Xml.Linq;

namespace BeamCluster.Formats.Tests;

public sealed class LineChartTests
{
    [Fact]
    public void Axes_end_on_round_numbers_beyond_the_data()
    {
        var linear = new ChartAxis("x").Fit([-0.7, 11.3]);
        Assert.Equal(["-2", "0", "2", "4", "6", "8", "10", "12"], linear.Ticks.Select(tick => tick.Label));
        Assert.Equal(0.5, linear.ShareOf(5), 1e-12);

        var logarithmic = new ChartAxis("x") { Logarithmic = true }.Fit([0, 0.03, 900]);
        Assert.Equal(["0.01", "0.1", "1", "10", "100", "1,000"], logarithmic.Ticks.Select(tick => tick.Label));
        Assert.Equal(0.4, logarithmic.ShareOf(1), 1e-12);
    }

    [Fact]
    public void Names_stay_text_and_odd_data_leaves_a_valid_picture()
    {
        const string Name = "<script>alert('&')</script>";
        ChartSeries[] series = [new(Name + "\u0001", [(1, double.NaN), (1, 2)]) { Marked = true }, new("empty", [])];
        var svg = new LineChart(Name, new("x"), new("y"), series).ToSvg();

        var elements = XDocument.Parse(svg).Descendants().ToArray();
        Assert.DoesNotContain(elements, element => element.Name.LocalName == "script");
        Assert.Equal(2, elements.Count(element => element.Name.LocalName == "text" && element.Value == Name));
        Assert.DoesNotContain("NaN", svg);
    }

    [Fact]
    public void A_distribution_gives_the_share_at_or_below_each_value()
    {
        var points = ChartSeries.Distribution("d", Enumerable.Range(1, 5000).Reverse().Select(value => (double)value)).Points;
        Assert.All(points, point => Assert.Equal(point.X / 5000, point.Y, 1e-12));
        Assert.Equal((1, 5000), (points[0].X, points[^1].X));
    }
}
