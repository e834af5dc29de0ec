using BeamCluster.Cluster;
using BeamCluster.V1;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using static BeamCluster.Gateway.Tests.CellBench;

namespace BeamCluster.Gateway.Tests;

/// <summary>The promises, on SQLite behind a switch that fails in each way that a store can.</summary>
public sealed class StoreFaultTests : IAsyncLifetime
{
    private TestServer server = null!;
    private CellBench bench = null!;
    private volatile Fault fault;
    private int failures;

    private enum Fault
    {
        None,
        Down,
        RefusesWrites,
        RefusesWeights,
        LosesReplies,
    }

    public async ValueTask InitializeAsync()
    {
        server = await TestServer.StartAsync(null, builder => builder.Services.AddSingleton<IStore>(
            services => new FaultyStore(SqliteStore.Open(services.GetRequiredService<ClusterSettings>().Data), this)));
        bench = new(server.Channel);
    }

    public ValueTask DisposeAsync() => server.DisposeAsync();

    [Fact]
    public async Task Whatever_the_store_does_cells_serve_what_is_stored_and_recover_unaided()
    {
        foreach (var kind in new[] { Fault.Down, Fault.RefusesWrites, Fault.RefusesWeights, Fault.LosesReplies })
        {
            var (cell, stored) = await bench.CreateServingAsync(30);
            using var watch = bench.Weights.WatchWeights(new() { CellIds = { cell.CellId } });
            await NextAsync(watch.ResponseStream);
            using var stream = bench.Demand.StreamReports();
            (fault, failures) = (kind, 0);
            await stream.RequestStream.WriteAsync(new() { Batch = new() { Reports = { Crowd(cell, -30) } } });
            var acknowledged = NextAsync(stream.ResponseStream);
            await Wait.UntilAsync(() => failures >= 2);
            if (kind != Fault.LosesReplies)
                Assert.Equal(stored, await bench.GetAsync(cell));
            if (kind is Fault.Down or Fault.RefusesWrites)
            {
                await RefusalAsync(StatusCode.Unavailable, () => bench.ChangeAsync(cell, new() { TiltDeg = 5 }));
                await RefusalAsync(StatusCode.Unavailable, async () => await bench.Weights.PinWeightsAsync(new() { CellId = cell.CellId }));
                Assert.Equal(cell, (await bench.Cells.GetCellAsync(new() { CellId = cell.CellId })).Cell);
                Assert.False(acknowledged.IsCompleted);
            }

            fault = Fault.None;
            Assert.Equal(60, (await acknowledged).Acknowledgement.AcceptedCount);
            var next = (await NextAsync(watch.ResponseStream)).Weights;
            Assert.True(GainShare(next.Beams[0], -30) > 0.7);
            var status = await bench.SettledAsync(cell);
            Assert.Equal((kind, stored.Revision + 1, 120), (kind, status.Weights.Revision, status.AcceptedReportCount));
        }
    }

    [Fact]
    public async Task Past_what_a_gateway_may_hold_senders_are_refused_and_all_that_was_admitted_counts()
    {
        var cell = await bench.CreateAsync();
        await bench.SendAsync([]);

        // Empty reports take as much room as any, and next to no time.
        Report[] batch = [ReportAt(cell, 0), .. Enumerable.Repeat(new Report(), ReportIntake.MaxReportsInBatch - 1)];
        fault = Fault.RefusesWrites;
        var sends = Enumerable.Range(0, 3 * ReportIntake.MaxReportsInFlight / batch.Length).Select(_ => bench.SendAsync(batch)).ToList();

        int Refused() => sends.Count(send => send.Exception?.InnerException is RpcException { StatusCode: StatusCode.ResourceExhausted });
        await Wait.UntilAsync(() => Refused() > 0);
        Assert.DoesNotContain(sends, send => send.IsCompletedSuccessfully);
        fault = Fault.None;
        await Task.WhenAll(sends).ContinueWith(_ => { }, TaskScheduler.Default);
        await Wait.ForAsync(() => bench.StatusAsync(cell), status => status.AcceptedReportCount == sends.Count - Refused());
    }

    [Fact]
    public async Task A_restart_keeps_weights_demand_sources_pins_and_controllers()
    {
        var cell = await bench.CreateAsync();
        await bench.SendAsync(Crowd(cell, 30), "log", 1);
        await bench.SettledAsync(cell);
        using (var controller = bench.Weights.ControlWeights())
        {
            await controller.RequestStream.WriteAsync(new() { ControllerId = "ru", CellId = cell.CellId, AppliedRevision = 2 });
            await controller.RequestStream.CompleteAsync();
            Assert.False(await controller.ResponseStream.MoveNext(default));
        }

        var pinned = await bench.CreateAsync();
        await bench.Weights.PinWeightsAsync(new() { CellId = pinned.CellId });
        await bench.SendAsync(Crowd(pinned, 30));
        CellStatus[] before = [await bench.SettledAsync(cell), await bench.SettledAsync(pinned)];
        await server.RestartAsync();
        await Wait.UntilAsync(() => bench.GetAsync(cell).ContinueWith(call => call.IsCompletedSuccessfully, TaskScheduler.Default));

        Assert.Equal(before, new[] { await bench.SettledAsync(cell), await bench.SettledAsync(pinned) });
        Assert.Equal(60, (await bench.SendAsync(Crowd(cell, 30), "log", 1)).DuplicateCount);
        await bench.SendAsync(Crowd(cell, -30));
        Assert.Equal(60, (await bench.StatusAsync(cell)).Users, 6);
    }

    private sealed class FaultyStore(SqliteStore store, StoreFaultTests test) : IStore, IDisposable
    {
        public Task<StoreEntry?> ReadAsync(StoreKey key, CancellationToken cancellation = default) =>
            Readable().ReadAsync(key, cancellation);

        public Task<IReadOnlyList<StoreEntry>> ReadJournalAsync(
            StoreKey key, long afterVersion = 0, CancellationToken cancellation = default) =>
            Readable().ReadJournalAsync(key, afterVersion, cancellation);

        public Task<IReadOnlyList<StoreEntry>> ListAsync(
            string kind, string afterId, int limit, CancellationToken cancellation = default) =>
            Readable().ListAsync(kind, afterId, limit, cancellation);

        public IAsyncEnumerable<StoreEntry> ExportAsync(CancellationToken cancellation = default) => Readable().ExportAsync(cancellation);

        public async Task WriteAsync(params IReadOnlyList<StoreWrite> writes)
        {
            var fault = test.fault is Fault.RefusesWeights && writes[0].Key.Kind != RevisionHistory.Kind ? Fault.None : test.fault;
            if (fault is Fault.None or Fault.LosesReplies)
                await store.WriteAsync(writes);
            if (fault is not Fault.None)
                throw Failure();
        }

        public void Dispose() => store.Dispose();

        private SqliteStore Readable() => test.fault == Fault.Down ? throw Failure() : store;

        private StoreUnavailableException Failure()
        {
            Interlocked.Increment(ref test.failures);
            return new("Switched off.");
        }
    }
}
