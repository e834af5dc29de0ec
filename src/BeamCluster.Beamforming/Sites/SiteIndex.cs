namespace BeamCluster.Beamforming;

/// <summary>Finds cells by place, through a k-d tree over their masts. Cells are named by their place in the list. Immutable.</summary>
internal sealed class SiteIndex
{
    private const int RangeSteps = 64;
    private const double NearestRangeM = 10;

    private static readonly double[] RangesM =
        [.. Enumerable.Range(0, RangeSteps + 1)
            .Select(step => NearestRangeM * Math.Pow(CellSite.ReachM / NearestRangeM, (double)step / RangeSteps))];

    private readonly Node[] tree;

    // No cell delivers more than this at or beyond each of the ranges, which bounds the search for the strongest.
    private readonly double[] ceilingsDbm = new double[RangeSteps];

    public SiteIndex(IReadOnlyList<Panel> panels)
    {
        Panels = panels;
        tree = [.. Enumerable.Range(0, panels.Count)
            .GroupBy(cell => panels[cell].Ground.Origin, (mast, cells) => new Node(mast, [.. cells], 0))];
        Build(tree);
        Array.Fill(ceilingsDbm, double.NegativeInfinity);
        foreach (var panel in panels.DistinctBy(p =>
            (p.Site.PowerDbm, p.Site.HeightM, p.Site.FrequencyMhz, p.Site.Propagation, p.Site.Array.Pattern.PeakGainDbi)))
        {
            for (var step = 0; step < RangeSteps; step++)
                ceilingsDbm[step] = Math.Max(ceilingsDbm[step], CeilingDbm(panel, RangesM[step]));
        }
    }

    private interface IVisitor
    {
        /// <summary>Masts beyond this are of no interest. It may shrink during the search.</summary>
        double RadiusM { get; }

        void Visit(int[] cellsOfMast, double squaredDistance);
    }

    public IReadOnlyList<Panel> Panels { get; }

    /// <summary>
    /// The cell whose single element is strongest at a place, or -1 if none is within <see cref="CellSite.ReachM"/>.
    /// Of equals, the first in the list wins.
    /// </summary>
    public int Strongest(GeoPoint place) => Strongest(EarthPoint.Of(place));

    public int Strongest(in EarthPoint place)
    {
        var search = new StrongestSearch(this, place);
        Walk(tree, place, ref search);
        return search.Best;
    }

    /// <summary>Some cell for any place, however far out it is.</summary>
    public int StrongestOrNearest(in EarthPoint place) =>
        Strongest(place) is >= 0 and var cell ? cell : Nearest(place, 1, double.PositiveInfinity)[0];

    /// <summary>Up to <paramref name="count"/> cells, nearest first.</summary>
    public int[] Nearest(in EarthPoint place, int count, double withinM = CellSite.ReachM, Func<int, bool>? accept = null)
    {
        var search = new NearestSearch(count, withinM, accept);
        Walk(tree, place, ref search);
        return [.. search.Found.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];
    }

    /// <summary>The cells that share a cell's band and whose sectors and its own disturb each other most, worst first.</summary>
    public int[] Neighbours(int cell, int count)
    {
        var own = Panels[cell];
        return [.. Nearest(own.Ground.Origin, 3 * count, accept: other => other != cell && own.Site.PowerShareIn(Panels[other].Site) > 0)
            .OrderByDescending(other => Disturbance(own, Panels[other]) + Disturbance(Panels[other], own)).Take(count)];
    }

    private static double Disturbance(Panel source, Panel victim)
    {
        var sum = 0.0;
        var sector = victim.Site.Sector;
        for (var side = -1; side <= 1; side++)
        {
            var probe = GroundOffset.Towards(victim.BearingDeg + side * sector.WidthDeg / 3, sector.RadiusM(0.25));
            var level = source.LinkTo(source.Ground.Locate(victim.Ground.EarthPointOf(probe))).LevelDbm;
            sum += Math.Min(1, double.Exp10((level - victim.LinkTo(probe).LevelDbm) / 10));
        }

        return sum;
    }

    private static double CeilingDbm(Panel panel, double distanceM) =>
        panel.IsotropicLevelDbm(distanceM) + panel.Site.Array.Pattern.PeakGainDbi;

    private static void Build(Span<Node> nodes)
    {
        if (nodes.Length < 2)
            return;
        var (axis, widest) = (0, 0.0);
        for (var candidate = 0; candidate < 3; candidate++)
        {
            double least = double.PositiveInfinity, most = double.NegativeInfinity;
            foreach (var node in nodes)
                (least, most) = (Math.Min(least, node.Mast[candidate]), Math.Max(most, node.Mast[candidate]));
            if (most - least > widest)
                (axis, widest) = (candidate, most - least);
        }

        nodes.Sort((a, b) => a.Mast[axis].CompareTo(b.Mast[axis]));
        var middle = nodes.Length / 2;
        nodes[middle] = nodes[middle] with { Axis = axis };
        Build(nodes[..middle]);
        Build(nodes[(middle + 1)..]);
    }

    private static void Walk<T>(ReadOnlySpan<Node> nodes, in EarthPoint place, ref T visitor)
        where T : struct, IVisitor
    {
        while (!nodes.IsEmpty)
        {
            var middle = nodes.Length / 2;
            ref readonly var node = ref nodes[middle];
            var beyond = place[node.Axis] - node.Mast[node.Axis];
            Walk(beyond < 0 ? nodes[..middle] : nodes[(middle + 1)..], place, ref visitor);
            if (!(Math.Abs(beyond) <= visitor.RadiusM))
                return;
            var squaredDistance = place.SquaredDistance(node.Mast);
            if (squaredDistance <= visitor.RadiusM * visitor.RadiusM)
                visitor.Visit(node.Cells, squaredDistance);
            nodes = beyond < 0 ? nodes[(middle + 1)..] : nodes[..middle];
        }
    }

    private readonly record struct Node(EarthPoint Mast, int[] Cells, int Axis);

    private struct StrongestSearch(SiteIndex index, EarthPoint place) : IVisitor
    {
        private double bestDbm = double.NegativeInfinity;
        private int step = RangeSteps;

        public int Best { get; private set; } = -1;

        public readonly double RadiusM => RangesM[step];

        public void Visit(int[] cellsOfMast, double squaredDistance)
        {
            var offset = index.Panels[cellsOfMast[0]].Ground.Locate(place);
            foreach (var cell in cellsOfMast)
            {
                var panel = index.Panels[cell];
                var isotropicDbm = panel.IsotropicLevelDbm(offset.DistanceM);
                if (isotropicDbm + panel.Site.Array.Pattern.PeakGainDbi < bestDbm)
                    continue;
                var levelDbm = isotropicDbm + panel.Site.Array.CommonGainDbi(panel.DirectionOf(offset));
                if (levelDbm > bestDbm || (levelDbm == bestDbm && cell < Best))
                    (Best, bestDbm) = (cell, levelDbm);
            }

            while (step > 0 && index.ceilingsDbm[step - 1] < bestDbm)
                step--;
        }
    }

    private struct NearestSearch(int count, double withinM, Func<int, bool>? accept) : IVisitor
    {
        // Negated, so that the queue's head is the farthest.
        public PriorityQueue<int, (double Nearness, int Earliness)> Found { get; } = new();

        public double RadiusM { get; private set; } = withinM;

        public void Visit(int[] cellsOfMast, double squaredDistance)
        {
            foreach (var cell in cellsOfMast)
            {
                if (accept?.Invoke(cell) != false)
                    Found.Enqueue(cell, (-squaredDistance, -cell));
                if (Found.Count > count)
                    Found.Dequeue();
            }

            if (Found.Count == count && Found.TryPeek(out _, out var farthest))
                RadiusM = Math.Min(RadiusM, Math.Sqrt(-farthest.Nearness) + 1e-6);
        }
    }
}
