using BeamCluster.V1;
using Grpc.Core;
using PlanningClient = BeamCluster.V1.PlanningService.PlanningServiceClient;

namespace BeamCluster.Gateway.Tests;

public sealed class MapTests : IAsyncLifetime
{
    private TestServer server = null!;

    private PlanningClient Planning => new(server.Channel);

    private CellBench Bench => new(server.Channel);

    public async ValueTask InitializeAsync() => server = await TestServer.StartAsync();

    public ValueTask DisposeAsync() => server.DisposeAsync();

    [Fact]
    public async Task A_live_cells_map_and_cuts_follow_the_link_budget_and_change_nothing()
    {
        var (cell, weights) = await Bench.CreateServingAsync(bearingDeg: 25);
        var status = await Bench.StatusAsync(cell);
        var elevationDeg = -180 * double.AtanPi(28.5 / 400);
        var gainDbi = 8 - 12 * Math.Pow(25 / 65.0, 2) - 12 * Math.Pow(elevationDeg / 65, 2) + 10 * Math.Log10(48 * CellBench.GainShare(weights.Beams[0], 25));

        var cuts = (await Planning.GetPatternCutsAsync(new() { CellId = cell.CellId, ElevationDeg = elevationDeg })).Beams[0];
        Assert.Equal(gainDbi, cuts.AzimuthCutDbi[180 + 25], 0.02);
        Assert.Equal(25, cuts.PeakAzimuthDeg, 1.0);
        Assert.True((await Planning.GetPatternCutsAsync(new() { CellId = cell.CellId, Revision = 1 })).Beams[0].PeakGainDbi < cuts.PeakGainDbi - 3);

        var crowd = CellBench.ReportAt(cell, 25);
        var area = new Area { SouthDeg = crowd.Latitude - 0.003, NorthDeg = crowd.Latitude + 0.001, WestDeg = crowd.Longitude - 0.005, EastDeg = crowd.Longitude + 0.001 };
        var map = await Planning.GetCoverageMapAsync(new() { Area = area, Width = 3, Height = 2 });
        var lossDb = 128.1 + 37.6 * Math.Log10(double.Hypot(400, 28.5) / 1000) + 20;
        Assert.Equal(46 + gainDbi - lossDb - (-174 + 73.01 + 9), map.SinrDb[2], 0.1);
        Assert.Equal([cell.CellId], map.CellIds);

        await Planning.GetNetworkThroughputAsync(new());
        Assert.Equal(status, await Bench.StatusAsync(cell));
    }

    [Fact]
    public async Task The_passive_figures_of_the_live_network_match_the_reference()
    {
        Assert.Null((await Planning.GetNetworkThroughputAsync(new())).Live);
        var town = SmallTown.Input(cells: 21, hotspots: 168);
        await Bench.Cells.BatchUpdateCellsAsync(new() { Cells = { town.Cells } });
        foreach (var (cell, hotspots) in town.Cells.Zip(town.Hotspots.Chunk(8)))
            await Bench.Demand.SetHotspotsAsync(new() { CellId = cell.CellId, Hotspots = { hotspots } });

        var users = town.Hotspots.Sum(hotspot => hotspot.Users);
        var figures = await Wait.ForAsync(() => Planning.GetNetworkThroughputAsync(new()).ResponseAsync, now => now.Users == users && now.Live.TotalBpsHz > 1.5 * 67.861);
        Assert.Equal((21, 9), (figures.CellCount, figures.PassiveTiltDeg));
        Assert.Equal(1, figures.Passive.TotalBpsHz / 67.861, 0.01);
    }

    [Fact]
    public async Task A_plans_map_puts_each_hotspot_on_the_cell_that_the_plan_reports_as_strongest()
    {
        var planned = await Planning.PlanAsync(new() { Input = SmallTown.Input(cells: 6, hotspots: 20) });
        foreach (var hotspot in planned.Plan.Hotspots)
        {
            var (latitude, longitude) = (hotspot.Ground.Latitude, hotspot.Ground.Longitude);
            var area = new Area { SouthDeg = latitude - 1e-5, NorthDeg = latitude + 1e-5, WestDeg = longitude - 1e-5, EastDeg = longitude + 1e-5 };
            var pixel = await Planning.GetCoverageMapAsync(new() { PlanId = planned.Job.PlanId, Area = area, Width = 1, Height = 1 });
            Assert.Equal([hotspot.StrongestCellId], pixel.CellIds);
        }

        var passive = await Planning.GetCoverageMapAsync(new() { PlanId = planned.Job.PlanId, Passive = true });
        Assert.Equal((128, 6), (Math.Max(passive.Width, passive.Height), passive.CellIds.Count));
        Assert.Equal(passive.Width * passive.Height, passive.SinrDb.Count);
        Assert.All(passive.BestBeams, beam => Assert.Equal(0, beam));
    }

    [Fact]
    public async Task Maps_cross_the_antimeridian_and_an_empty_network_has_an_empty_one()
    {
        Assert.Empty((await Planning.GetCoverageMapAsync(new())).SinrDb);
        var area = new Area { SouthDeg = -0.01, NorthDeg = 0.01, WestDeg = 179.99, EastDeg = -179.99 };
        Assert.Equal([-1, -1], (await Planning.GetCoverageMapAsync(new() { Area = area, Width = 2, Height = 1 })).BestCells);

        await Bench.CreateAsync(new() { CellId = "west", Latitude = 0, Longitude = 180, AzimuthDeg = 270 });
        await Bench.CreateAsync(new() { CellId = "east", Latitude = 0, Longitude = -180, AzimuthDeg = 90, FrequencyMhz = 3500 });
        var request = new GetCoverageMapRequest { Area = area, Width = 2, Height = 1 };
        Assert.Equal(["west", "east"], (await Wait.ForAsync(() => Planning.GetCoverageMapAsync(request).ResponseAsync, map => map.CellIds.Count == 2)).CellIds);
        Assert.Equal(["east"], (await Planning.GetCoverageMapAsync(new(request) { FrequencyMhz = 3500 })).CellIds);
        var whole = (await Planning.GetCoverageMapAsync(new() { Width = 8 })).Area;
        Assert.True(whole.WestDeg > 179.9 && whole.EastDeg < -179.9, $"{whole}");

        Assert.Contains("width is 513", await CellBench.RefusalAsync(StatusCode.InvalidArgument, () => Planning.GetCoverageMapAsync(new() { Width = 513 }).ResponseAsync));
        await CellBench.RefusalAsync(StatusCode.InvalidArgument, () => Planning.GetCoverageMapAsync(new() { Area = new() }).ResponseAsync);
        await CellBench.RefusalAsync(StatusCode.NotFound, () => Planning.GetPatternCutsAsync(new() { CellId = "nobody" }).ResponseAsync);
    }
}
