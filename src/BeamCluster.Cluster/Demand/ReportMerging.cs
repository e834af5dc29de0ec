using System.Runtime.InteropServices;
using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Shrinks a list of reports without losing a user, by merging those that are close in bearing, range and time.</summary>
internal static class ReportMerging
{
    private const int TimeSlices = 8;

    // The finest bins are 0.18 degrees wide and 2.5% deep. Each coarser level halves the ranges or the bearings, in turn.
    private const int Bearings = 2048;
    private const double RangesPerE = 40;

    /// <summary>
    /// At most <paramref name="most"/> reports without a UE, each at the mean place and time of those that it stands for.
    /// </summary>
    public static PackedReport[] Merge(ReadOnlySpan<PackedReport> reports, GroundFrame ground, int most)
    {
        long oldestMs = long.MaxValue, newestMs = long.MinValue;
        foreach (ref readonly var report in reports)
            (oldestMs, newestMs) = (Math.Min(oldestMs, report.TimeMs), Math.Max(newestMs, report.TimeMs));

        // Slices are fixed on the clock, so that merging again and again does not smear old reports into new ones.
        var sliceBits = 0;
        while ((newestMs >> sliceBits) - (oldestMs >> sliceBits) >= 2 * TimeSlices)
            sliceBits++;

        var bins = new Dictionary<(int Slice, int Bearing, int Range), Sum>(reports.Length);
        foreach (ref readonly var report in reports)
        {
            var offset = ground.Locate(report.Position);
            var slice = (int)((report.TimeMs >> sliceBits) - (oldestMs >> sliceBits));
            var bin = (slice, (int)((offset.BearingDeg + 180) / 360 * Bearings), (int)(Math.Log(offset.DistanceM + 10) * RangesPerE));
            double users = report.Users;
            CollectionsMarshal.GetValueRefOrAddDefault(bins, bin, out _)
                .Add(new(users, users * offset.EastM, users * offset.NorthM, users * (report.TimeMs - oldestMs)));
        }

        // A bin with twice its even share of users grows no further, so crowds keep their shape and thin demand pays for it.
        var crowded = 2 * bins.Values.Sum(sum => sum.Users) / most;
        List<Sum> kept = [];
        for (var level = 0; kept.Count + bins.Count > most; level++)
        {
            var coarser = new Dictionary<(int Slice, int Bearing, int Range), Sum>(bins.Count);
            foreach (var ((slice, bearing, range), sum) in bins)
            {
                var wider = (slice, bearing >> (level % 2), range >> (1 - level % 2));
                if (sum.Users >= crowded)
                    kept.Add(sum);
                else
                    CollectionsMarshal.GetValueRefOrAddDefault(coarser, wider, out _).Add(sum);
            }

            bins = coarser;
        }

        return [.. kept.Concat(bins.Values).Select(sum => PackedReport.At(
            ground.PlaceOf(new(sum.East / sum.Users, sum.North / sum.Users)),
            oldestMs + (long)Math.Round(sum.Time / sum.Users),
            sum.Users))];
    }

    /// <summary>Users, and their moments.</summary>
    private record struct Sum(double Users, double East, double North, double Time)
    {
        public void Add(Sum other) => this = new(Users + other.Users, East + other.East, North + other.North, Time + other.Time);
    }
}
