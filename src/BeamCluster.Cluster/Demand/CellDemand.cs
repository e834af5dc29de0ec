using System.Runtime.InteropServices;
using BeamCluster.Beamforming;
using Google.Protobuf;

namespace BeamCluster.Cluster;

/// <summary>A cell's demand at one version of its record.</summary>
internal sealed record DemandPicture(long Version, DemandCluster[] Clusters, DemandSketch Sketch, bool IsGiven);

/// <summary>
/// What a cell has stored of its demand. A change is prepared, written, and only then applied, so it never holds anything
/// that a crash could lose. One thread changes it, and any may take its picture.
/// </summary>
internal sealed class CellDemand(string cellId)
{
    public const string Kind = "demand";

    /// <summary>A resent batch is known for as long as its source is among the last so many that the cell has heard.</summary>
    public const int MaxSources = 1024;

    private const int MostEntries = 128;
    private const int LeastJournalBytes = 32 << 10;

    private readonly Lock gate = new();
    private readonly DemandWindow window = new();
    private readonly OrderedDictionary<ulong, SourceMark> marks = [];
    private readonly Dictionary<int, long> skippedCounts = [];
    private GivenHotspots given = new();
    private int entries, journalBytes, firstEntryBytes;

    public long Version { get; private set; }

    public long AcceptedCount { get; private set; }

    public IReadOnlyDictionary<int, long> SkippedCounts => skippedCounts;

    public long? NewestReportMs => window.NewestMs;

    /// <summary>Reports and given hotspots held, which the work of a picture grows with.</summary>
    public int Size => given.Hotspots.Count > 0 ? given.Hotspots.Count : window.Reports.Length;

    public bool IsGiven => given.Hotspots.Count > 0;

    /// <summary>The change that some reports make, or null for none, and the places of those that counted before.</summary>
    public (DemandChange? Change, int[] Duplicates) Sift(ReadOnlySpan<RoutedReport> routed)
    {
        var change = new DemandChange();
        var fresh = new PackedReport[routed.Length];
        var count = 0;
        List<int>? duplicates = null;
        SourceMark? mark = null;
        var advanced = new OrderedDictionary<ulong, SourceMark>();
        for (var i = 0; i < routed.Length; i++)
        {
            ref readonly var next = ref routed[i];
            if (mark?.Source != next.Source)
                mark = advanced.GetValueOrDefault(next.Source) ?? marks.GetValueOrDefault(next.Source)?.Clone()
                    ?? new() { Source = next.Source };
            if ((next.Sequence, next.Index).CompareTo((mark.Sequence, mark.Index)) <= 0)
            {
                (duplicates ??= []).Add(i);
            }
            else if (next.Skipped != V1.SkipReason.Unspecified)
            {
                // The mark stays, so that the log can be sent again once what was wrong is mended.
                change.SkippedCounts[(int)next.Skipped] = change.SkippedCounts.GetValueOrDefault((int)next.Skipped) + 1;
            }
            else
            {
                (mark.Sequence, mark.Index, fresh[count++]) = (next.Sequence, next.Index, next.Report);
                advanced.TryAdd(next.Source, mark);
            }
        }

        change.Reports = UnsafeByteOperations.UnsafeWrap(MemoryMarshal.AsBytes(fresh.AsSpan(0, count)).ToArray());
        change.Marks.Add(advanced.Values);
        change.AcceptedCount = count;
        return (count > 0 || change.SkippedCounts.Count > 0 ? change : null, [.. duplicates ?? []]);
    }

    /// <summary>The write of a change: an append, or once the journal has grown, one entry with everything.</summary>
    public StoreWrite WriteOf(DemandChange change, CellSettings settings)
    {
        if (change.Given is null && entries < MostEntries && journalBytes < Math.Max(3 * firstEntryBytes, LeastJournalBytes))
            return StoreWrite.Append(new(Kind, cellId), Version, change.ToByteArray());

        lock (gate)
            window.DropAged(settings.Window);
        var whole = new DemandChange
        {
            Reports = UnsafeByteOperations.UnsafeWrap((byte[])[.. MemoryMarshal.AsBytes(window.Reports), .. change.Reports.Span]),
            Marks = { marks.Values, change.Marks },
            Given = change.Given ?? given,
            AcceptedCount = AcceptedCount + change.AcceptedCount,
        };
        foreach (var (reason, count) in skippedCounts.Concat(change.SkippedCounts))
            whole.SkippedCounts[reason] = whole.SkippedCounts.GetValueOrDefault(reason) + count;
        return StoreWrite.Put(new(Kind, cellId), Version, whole.ToByteArray());
    }

    /// <summary>Takes in a change whose write has succeeded.</summary>
    public void Apply(DemandChange change, StoreWrite write, CellSettings settings)
    {
        if (write.KeepFromVersion > 0)
            (entries, journalBytes) = (0, 0);
        Apply(change, write.Version, write.Data!.Length, settings);
    }

    public void Replay(StoreEntry entry, CellSettings settings) =>
        Apply(DemandChange.Parser.ParseFrom(entry.Data), entry.Version, entry.Data.Length, settings);

    public DemandSketch Sketch(CellSettings settings)
    {
        var sketch = new DemandSketch(settings.Site);
        lock (gate)
        {
            foreach (var hotspot in given.Hotspots)
                sketch.Add(PackedReport.At(new(hotspot.Latitude, hotspot.Longitude), 0), hotspot.Users);
            var cut = window.Cut(settings.Window);
            foreach (ref readonly var report in IsGiven ? [] : window.Reports)
                sketch.Add(report, cut.UsersOf(report));
        }

        return sketch;
    }

    /// <summary>Clusters the demand as it is now, which takes too long for a grain's turn.</summary>
    public DemandPicture Picture(CellSettings settings)
    {
        var panel = settings.Panel;
        DemandPicture picture;
        GivenHotspots hotspots;
        PackedReport[] reports;
        AgeCut cut;
        lock (gate)
        {
            picture = new(Version, [], Sketch(settings), IsGiven);
            (hotspots, reports, cut) = (given, window.Reports.ToArray(), window.Cut(settings.Window));
        }

        // A cell that has moved leaves behind the users whom it no longer reaches.
        if (picture.IsGiven)
        {
            var near = hotspots.Hotspots.Select(hotspot => hotspot.ToModel())
                .Where(ground => ground.Position.DistanceM(settings.Site.Position) <= CellSite.ReachM)
                .Select(ground => new DemandCluster(panel.HotspotOf(ground), ground));
            return picture with { Clusters = [.. near.OrderBy(cluster => cluster.Hotspot.Direction.AzimuthDeg)] };
        }

        var users = new List<UserPosition>(reports.Length);
        foreach (ref readonly var report in reports.AsSpan())
        {
            if (cut.UsersOf(report) is > 0 and var count
                && panel.Ground.Locate(report.Position) is { DistanceM: <= CellSite.ReachM + 1 } offset)
                users.Add(new(offset, count));
        }

        return picture with { Clusters = Clustering.Cluster(panel, CollectionsMarshal.AsSpan(users), settings.MaxHotspots) };
    }

    private void Apply(DemandChange change, long version, int bytes, CellSettings settings)
    {
        lock (gate)
        {
            window.Add(MemoryMarshal.Cast<byte, PackedReport>(change.Reports.Span), settings.Panel.Ground, settings.Window);
            (given, Version) = (change.Given ?? given, version);
        }

        foreach (var mark in change.Marks)
        {
            marks.Remove(mark.Source);
            marks.Add(mark.Source, mark);
        }

        while (marks.Count > MaxSources)
            marks.RemoveAt(0);
        AcceptedCount += change.AcceptedCount;
        foreach (var (reason, count) in change.SkippedCounts)
            skippedCounts[reason] = skippedCounts.GetValueOrDefault(reason) + count;
        (firstEntryBytes, journalBytes) = (entries++ == 0 ? bytes : firstEntryBytes, journalBytes + bytes);
    }
}
