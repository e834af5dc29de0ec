using System.Globalization;
using System.Text.Json.Nodes;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;

namespace BeamCluster.Gateway.Tests;

public sealed class CoordinationTests
{
    [Fact]
    public async Task On_hex21_live_cells_gain_most_of_what_joint_optimization_does_and_then_fall_quiet()
    {
        await using var server = await TestServer.StartAsync();
        await CheckAsync(new(server.Channel), new(server.Channel));
    }

    [Fact]
    public async Task So_they_do_on_two_silos_behind_a_separate_gateway()
    {
        await using var postgres = await TestPostgres.StartAsync();
        var database = await postgres.NewDatabaseAsync();
        ServerSettings Joined(ServerSettings usual) => usual with { Postgres = database, ProbeTimeoutSeconds = 10 };
        await using var one = await TestServer.StartAsync(Joined);
        await using var other = await TestServer.StartAsync(Joined);
        await using var gateway = await TestServer.StartAsync(usual => Joined(usual) with { Role = ServerRole.Gateway });
        await CheckAsync(new(one.Channel), new(gateway.Channel));

        // Pushes, refusals and settings cross processes too.
        var (near, far) = (new CellBench(other.Channel), new CellBench(gateway.Channel));
        var cell = await near.CreateAsync();
        using var watch = far.Weights.WatchWeights(new() { CellIds = { cell.CellId } });
        await CellBench.NextAsync(watch.ResponseStream);
        await far.SendAsync(CellBench.Crowd(cell, 20));
        Assert.Equal((await CellBench.NextAsync(watch.ResponseStream)).Weights, await near.GetAsync(cell));
        await near.ChangeAsync(cell, new() { BeamCount = 3 });
        await CellBench.RefusalAsync(Grpc.Core.StatusCode.FailedPrecondition, async () => await far.Weights.PinWeightsAsync(
            new() { CellId = cell.CellId, Revision = 1 }));
        await near.Cells.DeleteCellAsync(new() { CellId = cell.CellId });
        await CellBench.NextAsync(watch.ResponseStream, news => news.DeletedCellId == cell.CellId);
    }

    private static async Task CheckAsync(CellBench operations, CellBench feeder)
    {
        V1.Cell[] cells = [.. Rows("cells.csv").Select(row => new V1.Cell
        {
            CellId = row[0],
            Latitude = Number(row[1]),
            Longitude = Number(row[2]),
            AzimuthDeg = Number(row[3]),
            Optimization = new() { Interval = new() { Nanos = 100_000_000 } },
        })];
        await operations.Cells.BatchUpdateCellsAsync(new() { Cells = { cells } });
        var index = new SiteIndex([.. cells.Select(cell => new Panel(cell.ToSite()))]);
        var hotspots = Rows("hotspots.csv").Select(row => new GroundHotspot(new(Number(row[0]), Number(row[1])), Number(row[2])));
        foreach (var served in hotspots.GroupBy(hotspot => index.Strongest(hotspot.Position)))
            await feeder.Demand.SetHotspotsAsync(
                new() { CellId = cells[served.Key].CellId, Hotspots = { served.Select(hotspot => hotspot.ToMessage()) } });
        var alone = FairUserBpsHz(index, await SettledAsync(feeder, cells));

        var coordinating = cells.Select(cell => new V1.Cell { CellId = cell.CellId, Optimization = new() { Coordinate = true } });
        await operations.Cells.BatchUpdateCellsAsync(new() { Cells = { coordinating } });
        var answers =
            JsonNode.Parse(await File.ReadAllTextAsync(Repository.PathOf("tests/reference/networks/hex21/answers.json")))!["beams2"]!;
        var (referenceAlone, referenceJoint) =
            ((double)answers["aloneFair"]!["fairUserBpsHz"]!, (double)answers["jointFair"]!["fairUserBpsHz"]!);
        double ShareOfGain(V1.CellStatus[] statuses) =>
            (FairUserBpsHz(index, statuses) - Math.Max(alone, referenceAlone)) / (referenceJoint - referenceAlone);

        // A lull may be only a loaded machine's, so the figure is waited for.
        var settled = await Wait.ForAsync(() => SettledAsync(feeder, cells), statuses => ShareOfGain(statuses) >= 0.7);
        Assert.Contains(settled, status => status.Weights.Reason == V1.RevisionReason.Neighbours);
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"Alone {alone:F5}, coordinated {FairUserBpsHz(index, settled):F5}: {ShareOfGain(settled):P0} of the gain, after {settled.Max(status => status.Weights.Revision)} revisions at most.");
    }

    /// <summary>The cells' statuses, once five intervals have passed with no revision and nothing pending.</summary>
    private static async Task<V1.CellStatus[]> SettledAsync(CellBench bench, V1.Cell[] cells)
    {
        V1.CellStatus[] before = [], now = [];
        await Wait.UntilAsync(async () =>
        {
            await Task.Delay(500);
            (before, now) = (now, await Task.WhenAll(cells.Select(cell => bench.StatusAsync(cell))));
            return now.SequenceEqual(before) && !now.Any(status => status.SolvePending);
        });
        return now;
    }

    /// <summary>The whole network's figure, with every other beam of every cell as interference.</summary>
    private static double FairUserBpsHz(SiteIndex index, V1.CellStatus[] statuses)
    {
        Transmitter[] transmitters =
            [.. statuses.Select((status, cell) => new Transmitter(index.Panels[cell], status.Weights.Beams.ToModel()))];
        var served = statuses.SelectMany((status, cell) =>
            status.Hotspots.Select(hotspot => (Crowd: hotspot.Ground.ToModel(), By: new Service(cell, hotspot.Hotspot.Section)))).ToArray();
        return new NetworkScorer(transmitters, [.. served.Select(entry => entry.Crowd)], Fidelity.Report, new())
            .Score([.. served.Select(entry => entry.By)]).FairUserBpsHz;
    }

    private static IEnumerable<string[]> Rows(string file) =>
        File.ReadLines(Repository.PathOf($"tests/reference/networks/hex21/{file}")).Skip(1).Select(line => line.Split(','));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
