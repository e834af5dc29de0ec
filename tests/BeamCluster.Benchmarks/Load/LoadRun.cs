using System.Diagnostics;
using System.Globalization;
using BeamCluster.Testing;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Benchmarks;

/// <summary>The load scenarios, against one server process that holds one simulated town.</summary>
internal sealed class LoadRun(ServerProcess server, SimulatedTown town, TimeSpan length) : IDisposable
{
    private const int Readers = 32;

    // Steady traffic, 20 times a second: one cell's 200 UEs move, and 800 others report. That is 20,000 reports a second.
    private const int ReportsInTick = 800;
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);

    private readonly MoveWatcher watcher = new(server.Channel);
    private int moves;

    /// <summary>Creates the cells, reports every UE once, and waits until all cells are optimized.</summary>
    public async Task PopulateAsync()
    {
        var clock = Stopwatch.StartNew();
        await new CellService.CellServiceClient(server.Channel).BatchUpdateCellsAsync(new() { Cells = { town.Cells } });
        var created = clock.Elapsed;
        using var feeder = new ReportFeeder(server.Channel);
        for (var cell = 0; cell < town.Cells.Length; cell++)
            await feeder.SendAsync(new() { Reports = { town.Move(cell) } });
        await feeder.FinishAsync();
        while (watcher.OptimizedCells < town.Cells.Length && clock.Elapsed < TimeSpan.FromMinutes(10))
            await Task.Delay(100);
        Print("set-up", $"{town.Cells.Length:N0} cells created in {created.TotalSeconds:F1} s, {watcher.OptimizedCells:N0} optimized after {clock.Elapsed.TotalSeconds:F1} s");
    }

    /// <summary>As many reports as the server takes, in batches of 1,000 on one stream.</summary>
    public async Task IngestAsync(bool byPosition)
    {
        var batches = Enumerable.Range(0, 400).Select(_ => new ReportBatch { Reports = { town.NextReports(1000) } }).ToArray();
        foreach (var report in byPosition ? batches.SelectMany(batch => batch.Reports) : [])
            report.CellId = "";
        await FloodAsync(length / 4);
        var (clock, cpu) = (Stopwatch.StartNew(), ServerCpu());
        var count = await FloodAsync(length);
        Print(
            byPosition ? "ingest, routed by position" : "ingest",
            $"{count / clock.Elapsed.TotalSeconds:N0} reports/s acknowledged; server {(ServerCpu() - cpu).TotalMicroseconds / count:F1} us of processor a report, {ResidentMb():N0} MB");

        async Task<long> FloodAsync(TimeSpan time)
        {
            using var feeder = new ReportFeeder(server.Channel);
            for (var (i, timer) = (0, Stopwatch.StartNew()); timer.Elapsed < time; i++)
                await feeder.SendAsync(batches[i % batches.Length]);
            await feeder.FinishAsync();
            return feeder.Accepted;
        }
    }

    /// <summary>Steady traffic, and the time from each move's sending to its weights at a watcher.</summary>
    public async Task FollowAsync()
    {
        await SteadyAsync(elapsed => elapsed < length / 2, moving: true);
        watcher.Reset();
        var (solvesBefore, clock, cpu) = (await SolvesAsync(), Stopwatch.StartNew(), ServerCpu());
        var (count, lags) = await SteadyAsync(elapsed => elapsed < 2 * length, moving: true);
        var (seconds, cores) = (clock.Elapsed.TotalSeconds, (ServerCpu() - cpu) / clock.Elapsed);
        var solves = await SolvesAsync() - solvesBefore;
        await SteadyAsync(elapsed => watcher.Unanswered > 0 && elapsed.TotalSeconds < 5, moving: false);
        Print("move to watcher", $"{watcher.Delays}, over {watcher.Delays.Count} moves; {watcher.Unanswered} unanswered");
        Print("", $"{count / seconds:N0} reports/s, acknowledged after {lags}; server {cores:F2} cores");
        Print("", $"{solves.Count / seconds:F0} warm re-solves a second, {1000 * solves.Seconds / solves.Count:F1} ms each with clustering and scoring");
    }

    /// <summary>Every cell's demand moves at once, during steady traffic and reads.</summary>
    public async Task StormAsync()
    {
        watcher.Reset();
        var batches = town.Cells.Select((_, cell) => new ReportBatch { Reports = { town.Move(cell) } }).ToArray();
        using var calm = new CancellationTokenSource();
        var (readTimes, clock) = (new Timings(), Stopwatch.StartNew());
        foreach (var cell in town.Cells)
            watcher.Moving(cell.CellId);
        var steady = SteadyAsync(_ => !calm.IsCancellationRequested, moving: false);
        var reading = ReadAsync(server.Channel, readTimes, calm.Token);
        using var feeder = new ReportFeeder(server.Channel);
        foreach (var batch in batches)
            await feeder.SendAsync(batch);
        await feeder.FinishAsync();

        // The rare move that gains little is never answered, so the wait also ends when answers have stopped coming.
        var (left, fresh) = (int.MaxValue, clock.Elapsed);
        while (left > 0 && (clock.Elapsed - fresh).TotalSeconds < 5)
        {
            await Task.Delay(20);
            if (watcher.Unanswered < left)
                (left, fresh) = (watcher.Unanswered, clock.Elapsed);
        }

        await calm.CancelAsync();
        var (count, lags) = await steady;
        await reading;
        Print("all cells move", $"all fresh after {fresh.TotalSeconds:F1} s; {left} unanswered");
        Print("", $"meanwhile {count / clock.Elapsed.TotalSeconds:N0} further reports/s, acknowledged after {lags}; reads {readTimes}");
    }

    /// <summary>GetWeights against a bare server's same reply, in alternating rounds.</summary>
    public async Task ReadsAsync()
    {
        var reply = await new WeightsService.WeightsServiceClient(server.Channel).GetWeightsAsync(new() { CellId = town.Cells[0].CellId });
        var port = Loopback.FreePort();
        await using var bare = await BareServer.StartAsync(port, reply.Weights);
        using var bareChannel = Loopback.Channel(new($"http://127.0.0.1:{port}"));
        double ours = 0, baseline = 0;
        for (var round = -2; round < 4; round++)
        {
            var rates = (Ours: await RateAsync(server.Channel), Bare: await RateAsync(bareChannel));
            if (round >= 0)
                (ours, baseline) = (ours + rates.Ours / 4, baseline + rates.Bare / 4);
        }

        Print("GetWeights", $"{ours:N0} calls/s against a bare call's {baseline:N0}: {ours / baseline:P0}, with replies of {reply.CalculateSize():N0} bytes");

        async Task<double> RateAsync(ChannelBase channel)
        {
            using var end = new CancellationTokenSource(length / 5);
            var clock = Stopwatch.StartNew();
            var counts = await Task.WhenAll(Enumerable.Range(0, Readers).Select(_ => ReadAsync(channel, null, end.Token)));
            return counts.Sum() / clock.Elapsed.TotalSeconds;
        }
    }

    /// <summary>Steady traffic, with the server's resident memory at ten even steps.</summary>
    public async Task MemoryAsync(TimeSpan time)
    {
        List<long> samples = [ResidentMb()];
        var (count, clock, cpu) = (0L, Stopwatch.StartNew(), ServerCpu());
        while (samples.Count <= 10)
        {
            count += (await SteadyAsync(elapsed => elapsed < time / 10, moving: true)).Count;
            samples.Add(ResidentMb());
        }

        Print("memory", $"{string.Join(", ", samples)} MB over {clock.Elapsed.TotalMinutes:F1} min; peak {server.Child.Process.PeakWorkingSet64 >> 20:N0} MB");
        Print("", $"{count / clock.Elapsed.TotalSeconds:N0} reports/s; server {(ServerCpu() - cpu) / clock.Elapsed:F2} cores");
    }

    public void Dispose() => watcher.Dispose();

    private static void Print(string scenario, string result) => Console.WriteLine($"  {scenario,-27}{result}");

    private async Task<(long Count, Timings Lags)> SteadyAsync(Func<TimeSpan, bool> goOn, bool moving)
    {
        using var feeder = new ReportFeeder(server.Channel);
        var clock = Stopwatch.StartNew();
        for (var tick = 1; goOn(clock.Elapsed); tick++)
        {
            var batch = new ReportBatch { Reports = { town.NextReports(ReportsInTick + (moving ? 0 : SimulatedTown.UesPerCell)) } };
            if (moving)
            {
                // The stride is prime, so every cell moves once before any moves twice.
                var cell = (int)(7919L * moves++ % town.Cells.Length);
                batch.Reports.Add(town.Move(cell));
                watcher.Moving(town.Cells[cell].CellId);
            }

            await feeder.SendAsync(batch);
            if (tick * Tick - clock.Elapsed is { Ticks: > 0 } rest)
                await Task.Delay(rest);
        }

        await feeder.FinishAsync();
        return (feeder.Accepted, feeder.Lags);
    }

    /// <summary>Reads flat out, or when timing each read, a hundred times a second at most.</summary>
    private async Task<int> ReadAsync(ChannelBase channel, Timings? times, CancellationToken end)
    {
        var client = new WeightsService.WeightsServiceClient(channel);
        var count = 0;
        for (; !end.IsCancellationRequested; count++)
        {
            var began = Stopwatch.GetTimestamp();
            await client.GetWeightsAsync(
                new() { CellId = town.Cells[Random.Shared.Next(town.Cells.Length)].CellId }, cancellationToken: CancellationToken.None);
            times?.Add(Stopwatch.GetElapsedTime(began));
            await Task.Delay(times is null ? 0 : 10, CancellationToken.None);
        }

        return count;
    }

    private async Task<SolveTally> SolvesAsync()
    {
        using var http = Loopback.Http(server.Address);
        var lines = (await http.GetStringAsync("/metrics")).Split('\n')
            .Where(line => line.Contains("kind=\"cell\"", StringComparison.Ordinal));
        return new(Figure("count"), Figure("sum"));

        double Figure(string name) => double.Parse(
            lines.Single(line => line.StartsWith($"beamcluster_solve_duration_seconds_{name}", StringComparison.Ordinal))
                .Split("} ")[1].Split(' ')[0],
            CultureInfo.InvariantCulture);
    }

    private TimeSpan ServerCpu()
    {
        server.Child.Process.Refresh();
        return server.Child.Process.TotalProcessorTime;
    }

    private long ResidentMb()
    {
        server.Child.Process.Refresh();
        return server.Child.Process.WorkingSet64 >> 20;
    }

    private readonly record struct SolveTally(double Count, double Seconds)
    {
        public static SolveTally operator -(SolveTally later, SolveTally earlier) =>
            new(later.Count - earlier.Count, later.Seconds - earlier.Seconds);
    }
}
