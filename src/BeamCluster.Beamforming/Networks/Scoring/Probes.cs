namespace BeamCluster.Beamforming;

/// <summary>Places of equal weight that stand for hotspots' users: one for a point, and a spiral for a normal scatter.</summary>
internal sealed class Probes
{
    /// <summary>Enough to compare two designs.</summary>
    public const int ForSearch = 12;

    /// <summary>Enough to report a network's figures.</summary>
    public const int ForReport = 64;

    private const double GoldenAngleDeg = 137.50776405003785;

    private readonly int[] starts;

    public Probes(IReadOnlyList<GroundHotspot> hotspots, int perSpreadHotspot)
    {
        var spiral = Spiral(perSpreadHotspot);
        List<EarthPoint> places = [];
        starts = new int[hotspots.Count + 1];
        for (var i = 0; i < hotspots.Count; i++)
        {
            var (position, _, radiusM) = hotspots[i];
            var ground = new GroundFrame(position);
            if (radiusM == 0 || perSpreadHotspot == 1)
                places.Add(ground.Origin);
            else
                places.AddRange(spiral.Select(unit => ground.EarthPointOf(new(radiusM * unit.EastM, radiusM * unit.NorthM))));
            starts[i + 1] = places.Count;
        }

        Places = [.. places];
    }

    public EarthPoint[] Places { get; }

    /// <summary>A hotspot's part of <see cref="Places"/>.</summary>
    public (int From, int To) Of(int hotspot) => (starts[hotspot], starts[hotspot + 1]);

    // Radii are Rayleigh quantiles. Opposite pairs make the mean exact, and the scale makes the variance exact.
    private static GroundOffset[] Spiral(int count)
    {
        var pairs = Math.Max(count / 2, 1);
        double[] squares = [.. Enumerable.Range(0, pairs).Select(pair => -Math.Log(1 - (pair + 0.5) / pairs))];
        var scale = 2 / squares.Average();
        return [.. Enumerable.Range(0, 2 * pairs)
            .Select(i => GroundOffset.Towards(i / 2 * GoldenAngleDeg + i % 2 * 180, Math.Sqrt(scale * squares[i / 2])))];
    }
}
