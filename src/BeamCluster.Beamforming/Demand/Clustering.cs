using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>Users at one place, relative to a cell's mast (<see cref="Panel.Ground"/>).</summary>
internal readonly record struct UserPosition(GroundOffset Offset, double Users = 1);

/// <summary>One group of users, as the panel sees it and as it lies on the ground.</summary>
internal sealed record DemandCluster(Hotspot Hotspot, GroundHotspot Ground);

/// <summary>
/// Groups users into hotspots. Each user is a point whose coordinates are in beamwidths of the array, plus its SNR. All
/// start in one group, and the cut that removes most scatter is made until the array could not tell the halves apart.
/// </summary>
internal static class Clustering
{
    public const int DefaultMaxHotspots = 32;

    private const int Bins = 32;

    // Users in one direction whose SNRs differ by this much are as unlike as users a beamwidth apart.
    private const double DbPerBeamwidth = 15;

    // Halves whose centres are this many beamwidths apart are worth a hotspot each; closer ones only across a real gap.
    private const double FarApart = 0.75;
    private const double ApartAcrossGap = 0.35;

    // A cut through the middle of one crowd explains 64% (normal) to 75% (uniform) of its scatter.
    private const double ExplainedByGap = 0.88;

    /// <summary>Hotspots in order of azimuth. They hold every user, and do not depend on the users' order.</summary>
    public static DemandCluster[] Cluster(Panel panel, ReadOnlySpan<UserPosition> users, int maxHotspots = DefaultMaxHotspots)
    {
        if (users.IsEmpty)
            return [];
        var points = Measure(panel, users);
        var order = new int[points.Length];
        for (var i = 0; i < order.Length; i++)
            order[i] = i;

        List<Group> groups = [BestCut(points, order, 0, order.Length)];
        while (groups.Count < maxHotspots && groups.MaxBy(group => group.Gain) is { Gain: > 0 } widest)
        {
            var middle = Partition(points, order, widest);
            groups.Remove(widest);
            groups.AddRange(BestCut(points, order, widest.From, middle), BestCut(points, order, middle, widest.To));
        }

        return [.. groups.Select(group => Summarize(panel, points, order.AsSpan(group.From..group.To)))
            .OrderBy(cluster => cluster.Hotspot.Direction.AzimuthDeg)];
    }

    private static Point[] Measure(Panel panel, ReadOnlySpan<UserPosition> users)
    {
        // Sums of floats depend on their order, so fix one.
        var sorted = users.ToArray();
        Array.Sort(sorted, static (a, b) => a.Offset.EastM != b.Offset.EastM
            ? a.Offset.EastM.CompareTo(b.Offset.EastM)
            : (a.Offset.NorthM, a.Users).CompareTo((b.Offset.NorthM, b.Users)));

        // A flat panel cannot tell front from back, but a mean direction must not mix them: so depth always counts a little.
        var array = panel.Site.Array;
        var width = Math.Max(array.WidthWavelengths + 0.5, 1);
        var depth = Math.Max(array.Elements.Max(element => element.X) - array.Elements.Min(element => element.X), Math.Max(width / 3, 1));
        var height = Math.Max(array.HeightWavelengths + 0.5, 1);
        return Array.ConvertAll(sorted, user =>
        {
            var link = panel.LinkTo(user.Offset);
            var u = link.Direction.ToVector();
            return new Point(new((float)(u.X * depth), (float)(u.Y * width), (float)(u.Z * height), (float)(link.SnrDb / DbPerBeamwidth)),
                user, link, u);
        });
    }

    private static Group BestCut(Point[] points, int[] order, int from, int to)
    {
        var members = order.AsSpan(from..to);
        Vector4 least = new(float.MaxValue), most = new(float.MinValue);
        foreach (var member in members)
            (least, most) = (Vector4.Min(least, points[member].Place), Vector4.Max(most, points[member].Place));

        var best = new Group(from, to, 0, default, 0);
        Span<(double Users, double Moment)> bins = stackalloc (double, double)[Bins];
        for (var axis = 0; axis < 4; axis++)
        {
            if (most[axis] - least[axis] < ApartAcrossGap)
                continue;
            var ruler = new Ruler(axis, least[axis], Bins / (most[axis] - least[axis]));
            bins.Clear();
            double users = 0, moment = 0, squares = 0;
            foreach (var member in members)
            {
                ref readonly var point = ref points[member];
                double weight = point.User.Users, along = point.Place[axis] - ruler.Start;
                ref var bin = ref bins[ruler.Bin(point)];
                bin = (bin.Users + weight, bin.Moment + weight * along);
                (users, moment, squares) = (users + weight, moment + weight * along, squares + weight * along * along);
            }

            double lowUsers = 0, lowMoment = 0, gain = 0, apart = 0;
            var lastLowBin = 0;
            for (var bin = 0; bin < Bins - 1; bin++)
            {
                (lowUsers, lowMoment) = (lowUsers + bins[bin].Users, lowMoment + bins[bin].Moment);
                var distance = (moment - lowMoment) / (users - lowUsers) - lowMoment / lowUsers;
                var removed = lowUsers * (users - lowUsers) / users * distance * distance;
                if (removed > gain)
                    (gain, apart, lastLowBin) = (removed, distance, bin);
            }

            var acrossGap = gain > ExplainedByGap * (squares - moment * moment / users);
            if (gain > best.Gain && apart > (acrossGap ? ApartAcrossGap : FarApart))
                best = new(from, to, gain, ruler, lastLowBin);
        }

        return best;
    }

    private static int Partition(Point[] points, int[] order, Group group)
    {
        var middle = group.From;
        for (var i = group.From; i < group.To; i++)
        {
            if (group.Ruler.Bin(points[order[i]]) <= group.LastLowBin)
            {
                (order[i], order[middle]) = (order[middle], order[i]);
                middle++;
            }
        }

        return middle;
    }

    private static DemandCluster Summarize(Panel panel, Point[] points, ReadOnlySpan<int> members)
    {
        double users = 0, x = 0, y = 0, z = 0, snrDb = 0, east = 0, north = 0;
        foreach (var member in members)
            users += points[member].User.Users;
        foreach (var member in members)
        {
            var (_, user, link, u) = points[member];
            var share = user.Users / users;
            (x, y, z, snrDb) = (x + share * u.X, y + share * u.Y, z + share * u.Z, snrDb + share * link.SnrDb);
            (east, north) = (east + share * user.Offset.EastM, north + share * user.Offset.NorthM);
        }

        var mean = Direction.FromVector(x, y, z);
        double azimuthVariance = 0, elevationVariance = 0, groundVariance = 0;
        foreach (var member in members.Length > 1 ? members : [])
        {
            var (_, user, link, _) = points[member];
            var share = user.Users / users;
            azimuthVariance += share * Square(Direction.Wrap(link.Direction.AzimuthDeg - mean.AzimuthDeg));
            elevationVariance += share * Square(link.Direction.ElevationDeg - mean.ElevationDeg);
            groundVariance += share * (Square(user.Offset.EastM - east) + Square(user.Offset.NorthM - north)) / 2;
        }

        users = Math.Min(users, Limits.MaxUsers);
        var hotspot = new Hotspot(mean, Math.Clamp(snrDb, Limits.MinSnrDb, Limits.MaxSnrDb), users)
        {
            AzimuthSpreadDeg = Math.Min(Math.Sqrt(azimuthVariance), Limits.MaxSpreadDeg),
            ElevationSpreadDeg = Math.Min(Math.Sqrt(elevationVariance), Limits.MaxSpreadDeg),
        };
        return new(hotspot, new(panel.Ground.PlaceOf(new(east, north)), users, Math.Min(Math.Sqrt(groundVariance), CellSite.ReachM)));

        static double Square(double value) => value * value;
    }

    private readonly record struct Point(Vector4 Place, UserPosition User, RadioPath Link, (double X, double Y, double Z) Vector);

    private readonly record struct Ruler(int Axis, float Start, float BinsPerUnit)
    {
        public int Bin(in Point point) => Math.Min((int)((point.Place[Axis] - Start) * BinsPerUnit), Bins - 1);
    }

    /// <summary>A range of the order, and its best cut. A gain of zero means that it stays whole.</summary>
    private sealed record Group(int From, int To, double Gain, Ruler Ruler, int LastLowBin);
}
