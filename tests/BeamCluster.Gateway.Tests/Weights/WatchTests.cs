using BeamCluster.V1;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using static BeamCluster.Gateway.Tests.CellBench;

namespace BeamCluster.Gateway.Tests;

[Collection<OnSharedServer>]
public sealed class WatchTests(SharedServer shared)
{
    private readonly CellBench bench = shared.Bench;

    [Fact]
    public async Task A_watch_of_all_cells_takes_in_those_created_later()
    {
        var before = await bench.CreateAsync();
        using var watch = bench.Weights.WatchWeights(new());
        await NextAsync(watch.ResponseStream, news => news.Weights.CellId == before.CellId);

        var later = await bench.CreateAsync();
        Assert.Equal(
            await bench.GetAsync(later), (await NextAsync(watch.ResponseStream, news => news.Weights.CellId == later.CellId)).Weights);
    }

    [Fact]
    public async Task A_JSON_watch_sends_a_line_for_each_revision_and_hanging_up_is_no_error()
    {
        await using var server = await TestServer.StartAsync(null, builder => builder.Logging.AddFilter("Grpc", LogLevel.Information));
        var own = new CellBench(server.Channel);
        var cell = await own.CreateAsync();
        using (var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, MaxResponseDrainSize = 0 }))
        using (var lines = new StreamReader(await http.GetStreamAsync(new Uri(server.Address, $"/v1/weights:watch?cellIds={cell.CellId}"))))
        {
            Assert.Equal(await own.GetAsync(cell), WatchWeightsResponse.Parser.ParseJson(await lines.ReadLineAsync()).Weights);
            var pinned = await own.Weights.PinWeightsAsync(new() { CellId = cell.CellId });
            Assert.Equal(pinned.Weights, WatchWeightsResponse.Parser.ParseJson(await lines.ReadLineAsync()).Weights);
        }

        await Wait.UntilAsync(() => server.Log.ToString().Contains("Cancel", StringComparison.Ordinal));
        Assert.DoesNotContain("Error: ", server.Log.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_resumed_watch_gets_only_what_it_missed()
    {
        var (unchanged, changed) = (await bench.CreateAsync(), await bench.CreateAsync());
        await bench.Weights.PinWeightsAsync(new() { CellId = changed.CellId });
        string[] ids = [unchanged.CellId, changed.CellId, "deleted meanwhile"];
        using var watch = bench.Weights.WatchWeights(new() { CellIds = { ids }, KnownRevisions = { ids.ToDictionary(id => id, _ => 1L) } });

        WatchWeightsResponse[] missed = [await NextAsync(watch.ResponseStream), await NextAsync(watch.ResponseStream)];
        Assert.Contains(missed, news => news.DeletedCellId == ids[2]);
        Assert.Contains(missed, news => news.Weights?.CellId == changed.CellId && news.Weights.Revision == 2);
        var pinned = await bench.Weights.PinWeightsAsync(new() { CellId = unchanged.CellId });
        Assert.Equal(pinned.Weights, (await NextAsync(watch.ResponseStream)).Weights);

        using var mistaken = bench.Weights.WatchWeights(new() { CellIds = { "no such cell" } });
        await RefusalAsync(StatusCode.NotFound, () => NextAsync(mistaken.ResponseStream));
    }

    [Fact]
    public async Task A_stalled_watcher_holds_nobody_up_and_skips_to_the_newest()
    {
        // Revisions of 64 kB fill a stream's buffers after a few dozen.
        var large = NewCell(beams: 16);
        large.Array = new() { Rows = 16, Columns = 16 };
        var cell = await bench.CreateAsync(large);
        using var own = Grpc.Net.Client.GrpcChannel.ForAddress(
            shared.Server.Address, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false }, DisposeHttpClient = true });
        using var stalled = new CellBench(own).Weights.WatchWeights(new() { CellIds = { cell.CellId } });
        using var lively = bench.Weights.WatchWeights(new() { CellIds = { cell.CellId } });
        await stalled.ResponseHeadersAsync;
        for (var revision = 2; revision <= 100; revision++)
        {
            await bench.Weights.PinWeightsAsync(new() { CellId = cell.CellId });
            await NextAsync(lively.ResponseStream, news => news.Weights.Revision == revision);
        }

        List<long> seen = [];
        await NextAsync(stalled.ResponseStream, news =>
        {
            seen.Add(news.Weights.Revision);
            return news.Weights.Revision == 100;
        });
        Assert.Equal(seen.Distinct().Order(), seen);
        Assert.InRange(seen.Count, 1, 80);
    }

    [Fact]
    public async Task A_controller_accepts_and_rejects_and_status_shows_what_it_holds()
    {
        var (cell, current) = (await bench.CreateAsync(), await bench.CreateAsync());
        using (var stream = bench.Weights.ControlWeights())
        {
            await stream.RequestStream.WriteAsync(new() { ControllerId = "ru-1", CellId = current.CellId, AppliedRevision = 1 });
            await stream.RequestStream.WriteAsync(new() { CellId = cell.CellId });
            Assert.Equal(await bench.GetAsync(cell), (await NextAsync(stream.ResponseStream)).Weights);
            await stream.RequestStream.WriteAsync(new() { CellId = cell.CellId, AppliedRevision = 1 });

            await bench.SendAsync(Crowd(cell, 20));
            Assert.Equal(2, (await NextAsync(stream.ResponseStream)).Weights.Revision);
            await stream.RequestStream.WriteAsync(
                new() { CellId = cell.CellId, AppliedRevision = 1, RejectedRevision = 2, RejectionReason = "too hot" });
            var status = await Wait.ForAsync(
                () => bench.StatusAsync(cell), status => status.Controllers.Any(controller => controller.RejectedRevision > 0));
            var held = Assert.Single(status.Controllers);
            Assert.Equal((2, "ru-1", 1, 2, "too hot"),
                (status.Weights.Revision, held.ControllerId, held.AppliedRevision, held.RejectedRevision, held.RejectionReason));

            // What comes next is the next revision, and not the rejected one again.
            await bench.SendAsync(Crowd(cell, -20));
            Assert.Equal(3, (await NextAsync(stream.ResponseStream)).Weights.Revision);
            await stream.RequestStream.WriteAsync(new() { CellId = cell.CellId, AppliedRevision = 3 });
            await stream.RequestStream.CompleteAsync();
            Assert.False(await stream.ResponseStream.MoveNext(default));
        }

        var after = Assert.Single((await bench.StatusAsync(cell)).Controllers);
        Assert.Equal((3, 0), (after.AppliedRevision, after.RejectedRevision));
        Assert.Equal(1, Assert.Single((await bench.StatusAsync(current)).Controllers).AppliedRevision);
    }

    [Fact]
    public async Task A_controller_may_start_before_its_cell_exists_but_must_name_itself()
    {
        var cell = NewCell();
        using var stream = bench.Weights.ControlWeights();
        await stream.RequestStream.WriteAsync(new() { ControllerId = "ru-2", CellId = cell.CellId });
        Assert.Equal(cell.CellId, (await NextAsync(stream.ResponseStream)).DeletedCellId);
        await bench.CreateAsync(cell);
        Assert.Equal(1, (await NextAsync(stream.ResponseStream)).Weights.Revision);

        using var nameless = bench.Weights.ControlWeights();
        await nameless.RequestStream.WriteAsync(new() { CellId = cell.CellId });
        Assert.StartsWith("controller_id is empty",
            await RefusalAsync(StatusCode.InvalidArgument, () => NextAsync(nameless.ResponseStream)), StringComparison.Ordinal);
    }
}
