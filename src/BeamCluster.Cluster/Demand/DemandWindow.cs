using System.Runtime.InteropServices;
using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Which reports of a window count, and for how many users.</summary>
/// <param name="OldestMs">Earlier reports have aged out.</param>
/// <param name="OldestShare">The share that counts of the reports made at that very time.</param>
internal readonly record struct AgeCut(long OldestMs, double OldestShare)
{
    public double UsersOf(in PackedReport report) =>
        report.TimeMs > OldestMs ? report.Users : report.TimeMs == OldestMs ? report.Users * OldestShare : 0;
}

/// <summary>A cell's recent reports, one for each UE, in bounded memory.</summary>
internal sealed class DemandWindow
{
    /// <summary>The newest so many users never age out.</summary>
    public const double LastingUsers = 50;

    public const int MaxReports = 8192;

    /// <summary>When the window is full, only the newest so many UEs keep their identity.</summary>
    public const int MaxUes = 4096;

    private const int MergedReports = 2048;

    private readonly List<PackedReport> reports = [];
    private readonly Dictionary<ulong, int> placeOfUe = [];

    /// <summary>What it holds, some of which may have aged out.</summary>
    public ReadOnlySpan<PackedReport> Reports => CollectionsMarshal.AsSpan(reports);

    public long? NewestMs { get; private set; }

    public void Add(ReadOnlySpan<PackedReport> added, GroundFrame ground, TimeSpan length)
    {
        foreach (ref readonly var report in added)
            Add(report);
        if (reports.Count <= MaxReports)
            return;
        DropAged(length);
        if (reports.Count <= MaxUes + MergedReports)
            return;

        var all = reports.ToArray();
        Array.Sort(all, static (a, b) => (b.Ue != 0, b.TimeMs).CompareTo((a.Ue != 0, a.TimeMs)));
        var named = Math.Min(placeOfUe.Count, MaxUes);
        Replace([.. all.AsSpan(0, named), .. ReportMerging.Merge(all.AsSpan(named), ground, MergedReports)]);
        reports.Capacity = MaxReports + MaxReports / 8;
    }

    /// <summary>The window is measured back from the newest report, and reaches further only for the lasting users.</summary>
    public AgeCut Cut(TimeSpan length)
    {
        var cut = new AgeCut(NewestMs.GetValueOrDefault() - (long)length.TotalMilliseconds, 1);
        var (users, aged) = (0.0, 0);
        foreach (ref readonly var report in Reports)
        {
            aged += report.TimeMs < cut.OldestMs ? 1 : 0;
            if ((users += cut.UsersOf(report)) >= LastingUsers)
                return cut;
        }

        if (aged == 0)
            return cut;

        // Reports of one instant age out together and in proportion, since none of them is older than another.
        var start = cut.OldestMs;
        foreach (var instant in reports.Where(report => report.TimeMs < start).GroupBy(report => report.TimeMs)
            .OrderByDescending(group => group.Key))
        {
            var present = instant.Sum(report => (double)report.Users);
            cut = new(instant.Key, Math.Min(1, (LastingUsers - users) / present));
            if ((users += present) >= LastingUsers)
                break;
        }

        return cut;
    }

    public void DropAged(TimeSpan length)
    {
        var oldestMs = Cut(length).OldestMs;
        if (reports.Exists(report => report.TimeMs < oldestMs))
            Replace([.. reports.Where(report => report.TimeMs >= oldestMs)]);
    }

    private void Add(in PackedReport report)
    {
        NewestMs = Math.Max(NewestMs ?? long.MinValue, report.TimeMs);
        if (report.Ue != 0)
        {
            ref var place = ref CollectionsMarshal.GetValueRefOrAddDefault(placeOfUe, report.Ue, out var known);
            if (known)
            {
                if (report.TimeMs >= reports[place].TimeMs)
                    reports[place] = report;
                return;
            }

            place = reports.Count;
        }

        reports.Add(report);
    }

    private void Replace(PackedReport[] kept)
    {
        reports.Clear();
        placeOfUe.Clear();
        foreach (ref readonly var report in kept.AsSpan())
            Add(report);
        if (reports.Capacity > 4 * reports.Count)
        {
            reports.TrimExcess();
            placeOfUe.TrimExcess();
        }
    }
}
