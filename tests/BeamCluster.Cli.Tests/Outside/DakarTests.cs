namespace BeamCluster.Cli.Tests;

/// <summary>A real drive test through a real process.</summary>
public sealed class DakarTests
{
    [Fact]
    public async Task Every_cell_is_optimized_and_survives_kill_9_bit_for_bit()
    {
        var (cells, log) = (Repository.OutsideData("dakar/cells.csv"), Repository.OutsideData("dakar/drive-test.txt"));
        await using var server = await ServerProcess.StartAsync();
        var cli = new ServerCli(server.Address);
        Assert.Equal(65, (await cli.RunAsync("cells", "import", cells)).Json.GetProperty("createdCount").GetInt32());
        Assert.All(await SummariesAsync(cli), cell => Assert.Equal(V1.WeightsMode.Idle, cell.Mode));

        var result = (await cli.RunAsync("ingest", log)).Json;
        Assert.Equal(2369, result.GetProperty("acceptedCount").GetInt32());
        var skipped = Assert.Single(result.GetProperty("skipped").EnumerateArray());
        Assert.Equal(("unknown cell", 256), (skipped.GetProperty("reason").GetString(), skipped.GetProperty("count").GetInt32()));

        var ids = (await Wait.ForAsync(() => SummariesAsync(cli), all => all.All(cell => cell.Mode == V1.WeightsMode.Optimized)))
            .Select(cell => cell.CellId).ToArray();
        Assert.Equal(65, ids.Length);
        await AssertSurvivesKillAsync(server, ids);

        var again = (await cli.RunAsync("ingest", log)).Json;
        Assert.Equal((0, 2369), (again.GetProperty("acceptedCount").GetInt32(), again.GetProperty("duplicateCount").GetInt32()));
    }

    [Fact]
    public async Task The_example_cells_survive_kill_9_bit_for_bit()
    {
        await using var server = await ServerProcess.StartAsync();
        var cli = new ServerCli(server.Address);
        (await cli.RunAsync("cells", "import", Repository.PathOf("examples/sites.csv"))).Succeeded();
        (await cli.RunAsync("ingest", Repository.PathOf("examples/positions.csv"))).Succeeded();
        await Wait.ForAsync(() => cli.StatusAsync("north-1"), status => status.Weights.Mode == V1.WeightsMode.Optimized);
        await AssertSurvivesKillAsync(server, ["north-1", "north-2", "north-3"]);
    }

    private static async Task AssertSurvivesKillAsync(ServerProcess server, string[] ids)
    {
        var before = await SettledWeightsAsync();
        await server.KillAsync();
        await server.RestartAsync();
        Assert.Equal(before, await SettledWeightsAsync());

        // The wire form holds every double's bits.
        async Task<string[]> SettledWeightsAsync()
        {
            using var client = new Api.BeamClusterClient(server.Address);
            return await Task.WhenAll(ids.Select(async id => Convert.ToHexString(Google.Protobuf.MessageExtensions.ToByteArray(
                (await Wait.ForAsync(() => client.Cells.GetCellStatusAsync(new() { CellId = id }).ResponseAsync, answer => !answer.Status.SolvePending)).Status.Weights))));
        }
    }

    private static async Task<IReadOnlyList<V1.CellSummary>> SummariesAsync(ServerCli cli) =>
        V1.ListCellsResponse.Parser.ParseJson((await cli.RunAsync("cells", "list", "--status")).Succeeded().Output).Summaries;
}
