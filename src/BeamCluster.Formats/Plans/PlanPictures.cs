using BeamCluster.Beamforming;
using static System.FormattableString;

namespace BeamCluster.Formats;

/// <summary>A plan's pictures, as SVG. The maps show the passive baseline beside the plan, on one grid.</summary>
internal sealed class PlanPictures(V1.Plan plan, PlanRequest request, CoverageMap passive, CoverageMap planned)
{
    private const int LowestStepDb = -5, StepDb = 5;
    private const string NoServiceColour = "#e4e7eb";

    // Viridis, which also reads in grey and under colour blindness.
    private static readonly string[] SinrColours =
        ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725"];

    // Paul Tol's muted scheme, made to stay apart under colour blindness.
    private static readonly string[] CellColours =
        ["#88ccee", "#cc6677", "#ddcc77", "#117733", "#332288", "#aa4499", "#44aa99", "#999933", "#882255"];

    public string SinrMap() => new MapSheet(planned.Bounds, request.Cells, request.Hotspots)
    {
        Title = "SINR on the strongest beam",
        Subtitle = "Simulated, with every cell transmitting all the time",
        Palette = SinrColours,
        Key = new("SINR (dB)", SinrColours, [.. Enumerable.Range(0, SinrColours.Length - 1)
            .Select(step => Invariant($"{LowestStepDb + step * StepDb}"))]),
    }.ToSvg(Panes((map, pixel) => (int)Math.Clamp(Math.Floor((map.SinrDb[pixel] - LowestStepDb) / StepDb) + 1, 0, SinrColours.Length - 1)));

    public string BestServerMap()
    {
        var colours = ColourCells();
        return new MapSheet(planned.Bounds, request.Cells, request.Hotspots)
        {
            Title = "Best server",
            Subtitle = Invariant(
                $"Simulated. Each place has the colour of the cell whose beam is strongest there, and is grey where its SINR is under {LowestStepDb} dB"),
            Palette = [.. CellColours, .. CellColours.Select(Lighter), NoServiceColour],
            Key = new("Far cells share a colour. Every second beam is lighter.", CellColours, []),
        }.ToSvg(Panes((map, pixel) =>
            map.SinrDb[pixel] < LowestStepDb ? 2 * CellColours.Length : colours[map.BestCell[pixel]] + map.BestBeam[pixel] % 2 * CellColours.Length));
    }

    public string ThroughputChart() => new LineChart(
        "Throughput of each user",
        new("Own throughput (bit/s/Hz)") { Logarithmic = true, Min = LeastDrawnThroughput() },
        new("Share of users with less") { Min = 0, Max = 1 },
        [
            Distribution("Coordinated", hotspot => hotspot.UserBpsHz),
            Distribution("Each cell alone", hotspot => hotspot.AloneUserBpsHz) with { Dashed = true },
            Distribution("Passive", hotspot => hotspot.PassiveUserBpsHz) with { Colour = 7 },
        ])
    {
        Subtitle = Invariant(
            $"Simulated: {plan.Cells.Count:N0} cells and {plan.Hotspots.Sum(hotspot => hotspot.Ground.Users):N0} users, who share their section's time equally"),
    }.ToSvg();

    private static string Lighter(string colour) =>
        "#" + Convert.ToHexStringLower([.. Convert.FromHexString(colour[1..]).Select(part => (byte)(part + (255 - part) * 0.35))]);

    // The rate objective leaves some users next to nothing, which would stretch the axis over many empty decades.
    private double? LeastDrawnThroughput()
    {
        var floor = Math.Pow(10, Math.Floor(Math.Log10(Math.Max(plan.Passive.MedianUserBpsHz, 1e-30))) - 2);
        return plan.Hotspots.Any(hotspot =>
            Math.Min(hotspot.UserBpsHz, Math.Min(hotspot.AloneUserBpsHz, hotspot.PassiveUserBpsHz)) < floor) ? floor : null;
    }

    private ChartSeries Distribution(string name, Func<V1.PlannedHotspot, double> throughput)
    {
        const double FinestShare = 0.002;
        var all = plan.Hotspots.Sum(hotspot => hotspot.Ground.Users);
        List<(double X, double Y)> points = [];
        double users = 0, drawn = 0;
        foreach (var (i, hotspot) in plan.Hotspots.OrderBy(throughput).Index())
        {
            users += hotspot.Ground.Users;
            if (i > 0 && i < plan.Hotspots.Count - 1 && users / all < drawn + FinestShare)
                continue;
            var value = Math.Max(throughput(hotspot), 1e-300);
            points.AddRange((value, drawn), (value, users / all));
            drawn = users / all;
        }

        return new(name, points);
    }

    private MapPane[] Panes(Func<CoverageMap, int, int> colourOf)
    {
        return [Pane(Invariant($"Passive antennas, tilted {plan.PassiveTiltDeg} degrees"), plan.Passive, passive),
            Pane("Coordinated beams", plan.Optimized, planned)];

        MapPane Pane(string title, V1.NetworkFigures figures, CoverageMap map) => new(
            title,
            Invariant($"{figures.MbpsPerKm2:N0} Mbit/s per km², {figures.EdgeUserBpsHz:G3} bit/s/Hz for the edge user"),
            map.Columns,
            [.. Enumerable.Range(0, map.SinrDb.Length).Select(pixel => (byte)colourOf(map, pixel))]);
    }

    /// <summary>Each cell in turn takes the colour with which it shares least border, on both maps together.</summary>
    private int[] ColourCells()
    {
        var borders = request.Cells.Select(_ => new Dictionary<int, int>()).ToArray();
        foreach (var map in new[] { passive, planned })
        {
            for (var pixel = 0; pixel + map.Columns < map.BestCell.Length; pixel++)
            {
                foreach (var other in (ReadOnlySpan<int>)[pixel + 1, pixel + map.Columns])
                {
                    var (first, second) =
                        (Math.Min(map.BestCell[pixel], map.BestCell[other]), Math.Max(map.BestCell[pixel], map.BestCell[other]));
                    if (first != second)
                        borders[second][first] = borders[second].GetValueOrDefault(first) + 1;
                }
            }
        }

        var colours = new int[borders.Length];
        for (var cell = 0; cell < colours.Length; cell++)
        {
            colours[cell] = Enumerable.Range(cell, CellColours.Length).Select(turn => turn % CellColours.Length)
                .MinBy(colour => borders[cell].Where(border => colours[border.Key] == colour).Sum(border => border.Value));
        }

        return colours;
    }
}
