using System.Runtime.CompilerServices;
using BeamCluster.Beamforming;

namespace BeamCluster.Cluster.Tests;

public sealed class CellDemandTests
{
    private static readonly CellSettings Settings = new(new() { CellId = "a", Latitude = 48, Longitude = 16, AzimuthDeg = 0 });

    private readonly CellDemand demand = new("a");
    private readonly List<StoreEntry> journal = [];

    [Fact]
    public void A_stored_report_takes_28_bytes() => Assert.Equal(28, Unsafe.SizeOf<PackedReport>());

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void However_sources_resend_each_report_counts_once_and_the_journal_replays_to_the_same(int seed)
    {
        var random = new Random(seed);
        var series = Enumerable.Range(1, 4).Select(source => Enumerable.Range(0, 6000).Select(i => new RoutedReport(
            At(120 * random.NextDouble() - 60, 400L * i, (ulong)(random.Next(2) * random.Next(300))), (ulong)source, 1 + i / 70, i % 70))
                .ToArray()).ToArray();
        var (sent, total, duplicates) = (new int[4], 0, 0);
        while (sent.Any(count => count < 6000))
        {
            // A call joins stretches of several sources, each starting at or before where that source had got to.
            List<RoutedReport> call = [];
            for (var stretch = random.Next(1, 4); stretch > 0; stretch--)
            {
                var source = random.Next(4);
                var from = Math.Max(0, sent[source] - random.Next(2) * random.Next(150));
                var to = Math.Min(6000, from + random.Next(200));
                call.AddRange(series[source][from..to]);
                sent[source] = Math.Max(sent[source], to);
            }

            (total, duplicates) = (total + call.Count, duplicates + Ingest([.. call]));
        }

        Assert.Equal((24_000, 24_000), (demand.AcceptedCount, total - duplicates));
        Assert.True(journal[0].Version > 1, "The journal was never compacted.");
        var replayed = new CellDemand("a");
        journal.ForEach(entry => replayed.Replay(entry, Settings));
        Assert.Equal(demand.Picture(Settings).Clusters, replayed.Picture(Settings).Clusters);
        Assert.Equal((demand.Version, demand.AcceptedCount), (replayed.Version, replayed.AcceptedCount));
        Assert.Null(replayed.Sift([.. series.SelectMany(reports => reports)]).Change);
    }

    [Fact]
    public void Only_the_sources_heard_longest_ago_are_forgotten()
    {
        RoutedReport Of(int source, int sequence = 1) => new(At(0, 0), (ulong)source, sequence, 0);
        Ingest([.. Enumerable.Range(1, CellDemand.MaxSources).Select(source => Of(source))]);
        Ingest(Of(1, sequence: 2), Of(CellDemand.MaxSources + 1));

        Assert.Equal([0, 2], demand.Sift([Of(1), Of(2), Of(3)]).Duplicates);
    }

    [Fact]
    public void Drift_is_near_the_share_of_users_that_moved_and_small_for_a_small_step()
    {
        Assert.InRange(Sketch((10, 70), (-40, 30)).DistanceTo(Sketch((10, 70), (45, 30))), 0.29, 0.31);
        Assert.InRange(Sketch((10, 100)).DistanceTo(Sketch((10.02, 100))), 0, SolveSchedule.NoDrift);
        Assert.InRange(Sketch((10, 70), (-40, 30)).DistanceTo(Sketch((10, 140), (-40, 60))), 0, 1e-6);

        // All around the compass, a step of a fifth of a beamwidth is seen, and a tiny one across a seam is not.
        for (var bearing = 0; bearing < 360; bearing += 15)
        {
            Assert.True(Sketch((bearing - 1, 1)).DistanceTo(Sketch((bearing + 1, 1))) > 4 * SolveSchedule.LeastNoise, $"at {bearing}");
            Assert.True(Sketch((bearing - 0.02, 1)).DistanceTo(Sketch((bearing + 0.02, 1))) < SolveSchedule.LeastNoise, $"at {bearing}");
        }

        static DemandSketch Sketch(params (double BearingDeg, double Users)[] crowds)
        {
            var sketch = new DemandSketch(Settings.Site);
            foreach (var (bearingDeg, users) in crowds)
                sketch.Add(At(bearingDeg, 0), users);
            return sketch;
        }
    }

    [Fact]
    public void The_UE_hash_matches_the_published_SipHash_vectors()
    {
        var hash = new UeHash([.. Enumerable.Range(0, 16).Select(i => (byte)i)]);
        Assert.Equal(0x726fdb47dd0e0e31UL, hash.Of(ReadOnlySpan<byte>.Empty));
        Assert.Equal(0xa129ca6149be45e5UL, hash.Of([.. Enumerable.Range(0, 15).Select(i => (byte)i)]));
    }

    private static PackedReport At(double bearingDeg, long timeMs, ulong ue = 0) =>
        PackedReport.At(Settings.Panel.Ground.PlaceOf(GroundOffset.Towards(bearingDeg, 400)), timeMs, 1, ue);

    private int Ingest(params RoutedReport[] reports)
    {
        var (change, duplicates) = demand.Sift(reports);
        if (change is not null)
        {
            var write = demand.WriteOf(change, Settings);
            journal.RemoveAll(entry => entry.Version < write.KeepFromVersion);
            journal.Add(new(write.Key, write.Version, write.Data!));
            demand.Apply(change, write, Settings);
        }

        return duplicates.Length;
    }
}
