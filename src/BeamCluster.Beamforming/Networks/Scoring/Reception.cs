using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>One beam of one cell, and its power at some place.</summary>
internal readonly record struct HeardBeam(int Cell, int Beam, double PowerMw);

/// <summary>
/// How finely far cells are counted. None is ever left out: a cell that is many times farther from a group of places than
/// the group is wide is evaluated once, at the group's centre, which makes the work about linear in the network's size.
/// </summary>
/// <param name="ExactPairs">Up to this many pairs of cell and place, every pair is evaluated by itself.</param>
/// <param name="FarRatio">Otherwise, the distance in radii of a group from which a cell is far.</param>
internal readonly record struct Fidelity(long ExactPairs, double FarRatio)
{
    public static Fidelity Report { get; } = new(10_000_000, 16);

    public static Fidelity Map { get; } = new(1_000_000, 12);

    public static Fidelity Search { get; } = new(200_000, 4);
}

/// <summary>What arrives at many places from all the cells of a network.</summary>
internal sealed class Reception
{
    private const int LeafSize = 4;
    private const int ParallelDepth = 5;

    // Where no cell is near, a few far ones decide the picture, and must not be drawn in blocks.
    private const int LoudestKeptNear = 6;

    private readonly IReadOnlyList<Transmitter> cells;
    private readonly Bands bands;
    private readonly EarthPoint[] places;
    private readonly double[] exactRangesM;
    private readonly double farRatio;
    private readonly int[] order;
    private readonly double[] keys;
    private readonly double[] powersMw;
    private readonly HeardBeam[] strongest;

    /// <param name="cells">The network.</param>
    /// <param name="bands">Its bands.</param>
    /// <param name="places">Where to listen.</param>
    /// <param name="exactRangesM">For each cell, the distance within which its part must be exact, since it will be subtracted.</param>
    /// <param name="fidelity">How finely far cells are counted.</param>
    /// <param name="work">Threads and cancellation.</param>
    public Reception(IReadOnlyList<Transmitter> cells, Bands bands, EarthPoint[] places,
        double[] exactRangesM, Fidelity fidelity, ParallelOptions work)
    {
        (this.cells, this.bands, this.places, this.exactRangesM) = (cells, bands, places, exactRangesM);
        farRatio = (long)cells.Count * places.Length <= fidelity.ExactPairs ? double.PositiveInfinity : fidelity.FarRatio;
        order = [.. Enumerable.Range(0, places.Length)];
        keys = new double[places.Length];
        powersMw = new double[places.Length * bands.Count];
        strongest = new HeardBeam[places.Length];

        List<Group> groups = [new(0, places.Length, [.. Enumerable.Range(0, cells.Count)], new double[bands.Count], new(0, 0, -1))];
        var scratch = new Complex[Limits.MaxAntennas];
        for (var depth = 0; depth < ParallelDepth; depth++)
            groups = [.. groups.SelectMany(group => Refine(group, scratch))];
        Parallel.ForEach(groups, work, group =>
        {
            var ownScratch = new Complex[Limits.MaxAntennas];
            for (Stack<Group> pending = new([group]); pending.TryPop(out var next);)
            {
                work.CancellationToken.ThrowIfCancellationRequested();
                Array.ForEach(Refine(next, ownScratch), pending.Push);
            }
        });
    }

    /// <summary>Whether every pair of cell and place was evaluated by itself.</summary>
    public bool IsExact => double.IsInfinity(farRatio);

    /// <summary>The power in each band at a place.</summary>
    public ReadOnlySpan<double> BandsMw(int place) => powersMw.AsSpan(place * bands.Count, bands.Count);

    public HeardBeam Strongest(int place) => strongest[place];

    /// <summary>The SINR of a signal that a cell delivers at a place, against noise and every other beam that its phones hear.</summary>
    public double Sinr(int place, int cell, double signalMw) =>
        signalMw / (Transmitter.Milliwatts(cells[cell].Panel.NoiseDbm) + Math.Max(0, bands.HeardMw(cell, BandsMw(place)) - signalMw));

    private Group[] Refine(Group group, Complex[] scratch)
    {
        var members = order.AsSpan(group.From..group.To);
        if (members.Length <= LeafSize)
        {
            foreach (var place in members)
            {
                var totals = powersMw.AsSpan(place * bands.Count, bands.Count);
                group.FarMw.CopyTo(totals);
                strongest[place] = group.FarStrongest;
                foreach (var cell in group.NearCells)
                    Count(Listen(cell, places[place], scratch), totals, ref strongest[place]);
            }

            return [];
        }

        var (centre, radiusM, widestAxis) = Measure(members);
        List<int> near = new(group.NearCells.Length);
        List<Arrival> far = [];
        foreach (var cell in group.NearCells)
        {
            var distanceM = Math.Sqrt(centre.SquaredDistance(cells[cell].Panel.Ground.Origin));
            if (distanceM > farRatio * (radiusM + 1) && distanceM > exactRangesM[cell] + radiusM)
                far.Add(Listen(cell, centre, scratch));
            else
                near.Add(cell);
        }

        far.Sort((a, b) => b.TotalMw.CompareTo(a.TotalMw));
        near.AddRange(far.Take(LoudestKeptNear).Select(arrival => arrival.Best.Cell));
        var (farMw, farStrongest) = (group.FarMw.ToArray(), group.FarStrongest);
        for (var i = LoudestKeptNear; i < far.Count; i++)
            Count(far[i], farMw, ref farStrongest);

        for (var i = group.From; i < group.To; i++)
            keys[i] = places[order[i]][widestAxis];
        Array.Sort(keys, order, group.From, members.Length);
        var lower = new Group(group.From, group.From + members.Length / 2, [.. near], farMw, farStrongest);
        return [lower, lower with { From = lower.To, To = group.To }];
    }

    private Arrival Listen(int cell, in EarthPoint place, Complex[] scratch)
    {
        var beamsMw = cells[cell].PowersAt(place, scratch, stackalloc double[Limits.MaxBeams]);
        var (best, totalMw) = (0, 0.0);
        for (var beam = 0; beam < beamsMw.Length; beam++)
            (best, totalMw) = (beamsMw[beam] > beamsMw[best] ? beam : best, totalMw + beamsMw[beam]);
        return new(new(cell, best, beamsMw[best]), totalMw);
    }

    private void Count(Arrival arrival, Span<double> totalsMw, ref HeardBeam best)
    {
        totalsMw[bands.Of(arrival.Best.Cell)] += arrival.TotalMw;
        if (arrival.Best.PowerMw > best.PowerMw)
            best = arrival.Best;
    }

    private (EarthPoint Centre, double RadiusM, int WidestAxis) Measure(ReadOnlySpan<int> members)
    {
        double x = 0, y = 0, z = 0;
        foreach (var member in members)
            (x, y, z) = (x + places[member].X, y + places[member].Y, z + places[member].Z);
        var centre = new EarthPoint(x / members.Length, y / members.Length, z / members.Length);

        var farthest = 0.0;
        (x, y, z) = (0, 0, 0);
        foreach (var member in members)
        {
            var place = places[member];
            farthest = Math.Max(farthest, centre.SquaredDistance(place));
            (x, y, z) = (x + Math.Abs(place.X - centre.X), y + Math.Abs(place.Y - centre.Y), z + Math.Abs(place.Z - centre.Z));
        }

        return (centre, Math.Sqrt(farthest), x >= Math.Max(y, z) ? 0 : y >= z ? 1 : 2);
    }

    private readonly record struct Arrival(HeardBeam Best, double TotalMw);

    /// <summary>A range of the order, the cells that are still to be counted there, and the sum of those that have been.</summary>
    private sealed record Group(int From, int To, int[] NearCells, double[] FarMw, HeardBeam FarStrongest);
}
