using System.Text;
using BeamCluster.Cluster;
using BeamCluster.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using static BeamCluster.Gateway.Tests.CellBench;

namespace BeamCluster.Gateway.Tests;

[Collection<OnSharedServer>]
public sealed class ReportTests(SharedServer shared)
{
    private readonly CellBench bench = shared.Bench;

    [Theory]
    [InlineData("partial id", SkipReason.UnknownCell, "must match whole")]
    [InlineData("no latitude", SkipReason.InvalidPosition, "missing")]
    [InlineData("NaN", SkipReason.InvalidPosition, "NaN")]
    [InlineData("metres", SkipReason.InvalidPosition, "WGS84 degrees")]
    [InlineData("no users", SkipReason.InvalidValue, "users is 0")]
    [InlineData("milliseconds", SkipReason.InvalidValue, "milliseconds")]
    [InlineData("long UE id", SkipReason.InvalidValue, "300 characters")]
    [InlineData("ahead", SkipReason.InFuture, "time zone")]
    [InlineData("no fix", SkipReason.TooFar, "0, 0")]
    [InlineData("swapped", SkipReason.TooFar, "swapped")]
    [InlineData("swapped, no cell", SkipReason.TooFar, "swapped")]
    [InlineData("36 km", SkipReason.TooFar, "36 km from the cell")]
    public async Task A_bad_report_is_skipped_with_its_likely_cause_and_the_rest_count(string fault, SkipReason reason, string cause)
    {
        var site = NewCell();
        site.Longitude = 3;
        var cell = await bench.CreateAsync(site);
        var bad = ReportAt(cell, 10);
        Action spoil = fault switch
        {
            "partial id" => () => bad.CellId = "cell-",
            "no latitude" => bad.ClearLatitude,
            "NaN" => () => bad.Longitude = double.NaN,
            "metres" => () => (bad.Latitude, bad.Longitude) = (6_421_000, 417_000),
            "no users" => () => bad.Users = 0,
            "milliseconds" => () => bad.Time = new() { Seconds = 1_750_000_000_000 },
            "long UE id" => () => bad.UeId = new('x', 300),
            "ahead" => () => bad.Time = Timestamp.FromDateTime(DateTime.UtcNow.AddHours(2)),
            "no fix" => () => (bad.Latitude, bad.Longitude) = (0, 0),
            "swapped" => () => (bad.Latitude, bad.Longitude) = (bad.Longitude, bad.Latitude),
            "swapped, no cell" => () => (bad.Latitude, bad.Longitude, bad.CellId) = (bad.Longitude, bad.Latitude, ""),
            _ => () => bad.Latitude = ReportAt(cell, 0, 36_000).Latitude,
        };
        spoil();
        var acknowledgement = await bench.SendAsync([ReportAt(cell, 0), bad, bad, ReportAt(cell, 0, 34_000)]);

        var skip = Assert.Single(acknowledgement.Skipped);
        Assert.Equal((2, reason, 2), (acknowledgement.AcceptedCount, skip.Reason, skip.Count));
        Assert.Contains(cause, skip.LikelyCause, StringComparison.Ordinal);
        var status = await bench.StatusAsync(cell);
        Assert.Equal((2, bad.CellId == cell.CellId ? 2 : 0),
            (status.Users, status.Skipped.Where(counted => counted.Reason == reason).Sum(counted => counted.Count)));
    }

    [Fact]
    public async Task A_report_without_a_cell_goes_to_the_sector_that_faces_it()
    {
        Cell[] sectors = [.. Enumerable.Range(0, 3)
            .Select(i => new Cell { CellId = $"sector-{i}", Latitude = 0, Longitude = -30, AzimuthDeg = 120 * i })];
        await bench.Cells.BatchUpdateCellsAsync(new() { Cells = { sectors } });
        Report[] reports = [.. new[] { 350, 50, 70, 170, 110, 250 }.Select(bearing => ReportAt(sectors[0], bearing))];
        Array.ForEach(reports, report => report.CellId = "");
        await bench.SendAsync(reports);

        Assert.Equal([2, 3, 1], (await Task.WhenAll(sectors.Select(sector => bench.StatusAsync(sector)))).Select(status => status.Users));
    }

    [Fact]
    public async Task A_resent_batch_counts_once_and_a_grown_one_adds_only_its_new_end()
    {
        var (first, second) = (await bench.CreateAsync(), await bench.CreateAsync());
        Report[] log = [.. Enumerable.Range(0, 25).Select(i => ReportAt(i % 3 == 0 ? first : second, i))];

        Assert.Equal((14, 0), await IngestAsync(log[..14]));
        Assert.Equal((0, 14), await IngestAsync(log[..14]));
        Assert.Equal((11, 14), await IngestAsync(log));
        Assert.Equal((9, 16), ((await bench.StatusAsync(first)).Users, (await bench.StatusAsync(second)).Users));

        // Without a source, nothing is taken for a resend.
        Assert.Equal(50, (await bench.SendAsync(log)).AcceptedCount + (await bench.SendAsync(log)).AcceptedCount);

        async Task<(long Accepted, long Duplicates)> IngestAsync(Report[] reports)
        {
            using var stream = bench.Demand.StreamReports();
            foreach (var (i, batch) in reports.Chunk(10).Index())
                await stream.RequestStream.WriteAsync(
                    new() { Batch = new() { Source = first.CellId, Sequence = i + 1, Reports = { batch } } });
            await stream.RequestStream.CompleteAsync();
            var all = await stream.ResponseStream.ReadAllAsync().Select(response => response.Acknowledgement).ToListAsync();
            Assert.Equal(((reports.Length + 9) / 10, first.CellId), (all[^1].Sequence, all[^1].Source));
            Assert.Equal(all[^1].Sequence, all.Sum(acknowledgement => acknowledgement.BatchCount));
            return (all.Sum(acknowledgement => acknowledgement.AcceptedCount), all.Sum(acknowledgement => acknowledgement.DuplicateCount));
        }
    }

    [Fact]
    public async Task A_bad_batch_ends_a_stream_after_those_before_it_are_acknowledged()
    {
        var cell = await bench.CreateAsync();
        using var stream = bench.Demand.StreamReports();
        await stream.RequestStream.WriteAsync(new() { Batch = new() { Reports = { Crowd(cell, 0) } } });
        await stream.RequestStream.WriteAsync(new() { Batch = new() { Reports = { Enumerable.Repeat(ReportAt(cell, 0), 10_001) } } });

        Assert.Equal(60, (await NextAsync(stream.ResponseStream)).Acknowledgement.AcceptedCount);
        Assert.Equal("batch.reports is 10001 entries, but must have at most 10000.", await RefusalAsync(
            StatusCode.InvalidArgument, () => NextAsync(stream.ResponseStream)));
        Assert.StartsWith("batch.sequence is 0", await RefusalAsync(StatusCode.InvalidArgument, () => bench.SendAsync([], "a source")),
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task Given_hotspots_stand_in_for_reports_until_they_are_cleared()
    {
        var (cell, _) = await bench.CreateServingAsync(30);
        var place = ReportAt(cell, -20);
        var twin = new GroundHotspot { Latitude = place.Latitude, Longitude = place.Longitude, Users = 7, RadiusM = 10 };
        await bench.Demand.SetHotspotsAsync(new() { CellId = cell.CellId, Hotspots = { twin, twin } });
        var given = await bench.SettledAsync(cell);
        Assert.Equal([twin, twin], given.Hotspots.Select(hotspot => hotspot.Ground));
        Assert.True(given.HotspotsGiven && GainShare(given.Weights.Beams[0], -20) > 0.7);

        var far = new GroundHotspot { Latitude = 1, Longitude = cell.Longitude, Users = 1 };
        var refusal = await RefusalAsync(StatusCode.InvalidArgument, async () => await bench.Demand.SetHotspotsAsync(
            new() { CellId = cell.CellId, Hotspots = { twin, far } }));
        Assert.Equal("hotspots[1] is 111 km from the cell, but must be within 35 km.", refusal);

        await bench.Demand.SetHotspotsAsync(new() { CellId = cell.CellId });
        Assert.True(GainShare((await bench.SettledAsync(cell)).Weights.Beams[0], 30) > 0.7);
    }

    [Fact]
    public async Task UE_ids_are_neither_stored_nor_logged()
    {
        var cell = await bench.CreateAsync();
        await bench.SendAsync(Crowd(cell, 0, name: "imsi-23201777"));

        var entries = await shared.Server.Services.GetRequiredService<IStore>().ExportAsync()
            .Select(entry => Encoding.Latin1.GetString(entry.Data)).ToListAsync();
        Assert.Contains(entries, entry => entry.Contains(cell.CellId, StringComparison.Ordinal));
        Assert.DoesNotContain(entries, entry => entry.Contains("imsi-23201777", StringComparison.Ordinal));
        Assert.DoesNotContain("imsi-23201777", shared.Server.Log.ToString(), StringComparison.Ordinal);
    }
}
