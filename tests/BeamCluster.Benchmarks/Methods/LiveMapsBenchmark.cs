using System.CommandLine;
using System.Diagnostics;
using BeamCluster.Testing;

namespace BeamCluster.Benchmarks;

/// <summary>How long maps and the throughput of a large live network take, the first time and when polled.</summary>
internal static class LiveMapsBenchmark
{
    // About 500 m, at the equator.
    private const double SiteSpacingDeg = 0.0045;

    public static Command Create()
    {
        var cells = new Option<int>("--cells") { Description = "Cells, three to a mast on a square grid.", DefaultValueFactory = _ => 10_000 };
        var command = new Command("live-maps", "Coverage maps and throughput of a large live network.") { cells };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(cells)));
        return command;
    }

    private static async Task RunAsync(int count)
    {
        await using var server = await ServerProcess.StartAsync();
        var planning = new V1.PlanningService.PlanningServiceClient(server.Channel);
        await FillAsync(server, count);

        var street = new V1.Area { SouthDeg = 0.01, NorthDeg = 0.04, WestDeg = 10.01, EastDeg = 10.04 };
        Console.WriteLine($"{count:N0} cells with 4 hotspots each. Seconds for the first call, and for the next:");
        await TimeAsync("map of all, 128 by 128", () => planning.GetCoverageMapAsync(new()).ResponseAsync);
        await TimeAsync("map of 3 km, 128 by 128", () => planning.GetCoverageMapAsync(new() { Area = street }).ResponseAsync);
        await TimeAsync("throughput", () => planning.GetNetworkThroughputAsync(new()).ResponseAsync);
    }

    private static async Task FillAsync(ServerProcess server, int count)
    {
        var side = (int)Math.Ceiling(Math.Sqrt(count / 3.0));
        V1.Cell[] cells = [.. Enumerable.Range(0, count).Select(i => new V1.Cell
        {
            CellId = $"c{i}",
            Latitude = i / 3 / side * SiteSpacingDeg,
            Longitude = 10 + i / 3 % side * SiteSpacingDeg,
            AzimuthDeg = 120 * (i % 3),

            // The quickest method, since it is not the solves that are timed.
            Optimization = new() { Solver = new() { Method = V1.Method.Sbc }, SectionBordersDeg = { 0 } },
        })];
        await new V1.CellService.CellServiceClient(server.Channel).BatchUpdateCellsAsync(new() { Cells = { cells } });

        var demand = new V1.DemandService.DemandServiceClient(server.Channel);
        await Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = 64 }, async (i, _) =>
        {
            var random = new Random(i);
            var hotspots = Enumerable.Range(0, 4).Select(_ =>
            {
                var (east, north) = double.SinCosPi((cells[i].AzimuthDeg + random.Next(-55, 55)) / 180);
                var reach = SiteSpacingDeg * (0.15 + 0.4 * random.NextDouble());
                return new V1.GroundHotspot { Latitude = cells[i].Latitude + reach * north, Longitude = cells[i].Longitude + reach * east, Users = 10, RadiusM = 15 };
            });
            await demand.SetHotspotsAsync(new() { CellId = cells[i].CellId, Hotspots = { hotspots } }, cancellationToken: CancellationToken.None);
        });

        var cluster = new V1.ClusterService.ClusterServiceClient(server.Channel);
        await Wait.ForAsync(() => cluster.GetClusterStatusAsync(new()).ResponseAsync, status => status.Silos[0].CellSolves.Count >= count);
    }

    private static async Task TimeAsync(string name, Func<Task> call)
    {
        var clock = Stopwatch.StartNew();
        await call();
        var first = clock.Elapsed;
        await call();
        Console.WriteLine($"{name,-26}{first.TotalSeconds,8:F3}{(clock.Elapsed - first).TotalSeconds,8:F3}");
    }
}
