namespace BeamCluster.Beamforming.Tests;

/// <summary>Seeded macro cells at 46 dBm, with sections of equal width.</summary>
internal static class RandomCells
{
    public static Problem Draw(int seed, int rows = 4, int columns = 12, int hotspots = 16, int beams = 2)
    {
        var random = new Random(seed);
        return new(AntennaArray.Rectangular(rows, columns), beams, [.. Enumerable.Range(0, hotspots).Select(_ =>
        {
            var (across, distanceM) = (random.NextDouble(), 200 + 400 * random.NextDouble());
            var direction = new Direction(120 * across - 60, -double.RadiansToDegrees(Math.Atan(28.5 / distanceM)));
            return new Hotspot(direction, 19 - 37.6 * Math.Log10(distanceM / 1000), random.Next(1, 40)) { Section = (int)(across * beams) };
        })]);
    }

    /// <summary>As a live cell poses it: 32 spread hotspots indoors, sections to be chosen, and a background.</summary>
    public static Problem Live(int seed)
    {
        var problem = Draw(seed, hotspots: 32);
        return problem with
        {
            Hotspots = [.. problem.Hotspots.Select(hotspot => hotspot with { SnrDb = hotspot.SnrDb - 21, Section = null, AzimuthSpreadDeg = 2.5, ElevationSpreadDeg = 0.2 })],
            Background = new(0.05),
        };
    }

    /// <summary>Each hotspot a degree to the left or to the right.</summary>
    public static Problem MovedByADegree(Problem problem, int seed)
    {
        var random = new Random(seed);
        return problem with
        {
            Hotspots = [.. problem.Hotspots.Select(hotspot =>
                hotspot with { Direction = hotspot.Direction with { AzimuthDeg = hotspot.Direction.AzimuthDeg + 2 * random.Next(2) - 1 } })],
        };
    }
}
