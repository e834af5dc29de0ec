using System.Globalization;
using System.Text.Json;

namespace BeamCluster.Beamforming.Tests;

/// <summary>The reference networks, and simulated ones of the same kind in any size. None has a background share.</summary>
internal static class SampleNetworks
{
    private const double MastSpacingM = 1000;

    public static GroundFrame Town { get; } = new(new(48.2, 16.37));

    public static PlanRequest Reference(string name, int beams) => new(
        [.. Rows(name, "cells.csv")
            .Select(row => new CellSite(row[0], new(Number(row[1]), Number(row[2])), Number(row[3])) { BeamCount = beams })],
        [.. Rows(name, "hotspots.csv").Select(row => new GroundHotspot(new(Number(row[0]), Number(row[1])), Number(row[2])))])
    {
        BackgroundShare = 0,
    };

    /// <summary>A figure of the independent model, such as "beams2", "jointFair", "totalBpsHz".</summary>
    public static double Answer(string name, params string[] path)
    {
        using var answers = JsonDocument.Parse(
            File.ReadAllText(Testing.Repository.PathOf($"tests/reference/networks/{name}/answers.json")));
        return path.Aggregate(answers.RootElement, (element, key) => element.GetProperty(key)).GetDouble();
    }

    /// <summary>Three-sector masts on a hexagonal grid, with hotspots of 5 to 40 users dropped evenly around them.</summary>
    public static PlanRequest Hexagonal(int cellCount, int seed, int beams = 2, int hotspotsPerCell = 8, double radiusM = 0)
    {
        var random = new Random(seed);
        var span = (int)Math.Sqrt(cellCount) + 1;
        GroundOffset[] masts = [.. Enumerable.Range(-span, 2 * span + 1)
            .SelectMany(row => Enumerable.Range(-span, 2 * span + 1)
                .Select(column => new GroundOffset(MastSpacingM * (column + row / 2.0), MastSpacingM * row * Math.Sqrt(0.75))))
            .OrderBy(mast => Math.Round(mast.DistanceM)).Take((cellCount + 2) / 3)];
        CellSite[] cells = [.. Enumerable.Range(0, cellCount)
            .Select(i => new CellSite($"c{i}", Town.PlaceOf(masts[i / 3]), 30 + i % 3 * 120) { BeamCount = beams })];
        GroundHotspot[] hotspots = [.. Enumerable.Range(0, cellCount * hotspotsPerCell).Select(_ => new GroundHotspot(
            Town.PlaceOf(masts[random.Next(masts.Length)]
                .Plus(GroundOffset.Towards(360 * random.NextDouble(), 560 * Math.Sqrt(0.02 + 0.98 * random.NextDouble())))),
            random.Next(5, 41),
            radiusM))];
        return new(cells, hotspots) { BackgroundShare = 0 };
    }

    private static IEnumerable<string[]> Rows(string name, string file) =>
        File.ReadLines(Testing.Repository.PathOf($"tests/reference/networks/{name}/{file}")).Skip(1).Select(line => line.Split(','));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
