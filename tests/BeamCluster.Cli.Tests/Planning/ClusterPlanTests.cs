using System.Text.Json;

namespace BeamCluster.Cli.Tests;

public sealed class ClusterPlanTests : IAsyncLifetime, IDisposable
{
    private readonly TempFolder folder = new();
    private TestServer server = null!;

    public async ValueTask InitializeAsync() => server = await TestServer.StartAsync();

    public ValueTask DisposeAsync() => server.DisposeAsync();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_server_writes_the_plan_that_the_process_does_and_keeps_it()
    {
        File.WriteAllLines(folder.PathOf("cells.csv"), File.ReadLines(Repository.PathOf("tests/reference/networks/hex21/cells.csv")).Take(4));
        File.WriteAllLines(folder.PathOf("hotspots.csv"), File.ReadLines(Repository.PathOf("tests/reference/networks/hex21/hotspots.csv")).Take(13));
        string[] plan = ["plan", "--cells", folder.PathOf("cells.csv"), "--hotspots", folder.PathOf("hotspots.csv"), "--effort", "quick", "--passive", "c002"];

        (await CliRun.OfAsync([.. plan, "--out", folder.PathOf("here")])).Succeeded();
        var planId = (await OnServerAsync([.. plan, "--out", folder.PathOf("there"), "--title", "Town"])).Json.GetProperty("planId").GetString()!;
        Assert.Equal(File.ReadAllText(folder.PathOf("here/plan.json")), File.ReadAllText(folder.PathOf("there/plan.json")));

        var listed = Assert.Single((await OnServerAsync("plans", "list")).Json.GetProperty("jobs").EnumerateArray());
        Assert.Equal((planId, "Town", "PLAN_STATE_DONE"), (Text(listed, "planId"), Text(listed, "title"), Text(listed, "state")));
        Assert.Contains("done", (await OnServerAsync("plans", "list", "--format", "table")).Succeeded().Output);

        var refused = await OnServerAsync("plans", "apply", planId);
        Assert.Equal(1, refused.ExitStatus);
        Assert.Contains("no live cell c000", refused.Error);

        (await OnServerAsync("plans", "delete", planId)).Succeeded();
        (await OnServerAsync("plans", "get", planId, "--out", folder.Path)).WasRefused("no plan with the id");
    }

    [Fact]
    public async Task A_plan_of_the_live_cells_is_applied_and_undone()
    {
        await new V1.CellService.CellServiceClient(server.Channel).UpdateCellAsync(new() { Cell = new() { CellId = "a", Latitude = 45, Longitude = 5, AzimuthDeg = 0 } });
        await new V1.DemandService.DemandServiceClient(server.Channel).SetHotspotsAsync(
            new() { CellId = "a", Hotspots = { new V1.GroundHotspot { Latitude = 45.003, Longitude = 5.001, Users = 9 } } });
        var weights = new V1.WeightsService.WeightsServiceClient(server.Channel);

        var planId = Text((await OnServerAsync("plan", "--live", "--effort", "quick", "--out", folder.Path)).Json, "planId");
        Assert.Equal("PLAN_STATE_APPLIED", Text((await OnServerAsync("plans", "apply", planId)).Json, "state"));
        var planned = V1.Plan.Parser.ParseJson(File.ReadAllText(folder.PathOf("plan.json")));
        Assert.Equal(planned.Cells[0].Beams, (await weights.GetWeightsAsync(new() { CellId = "a" })).Weights.Beams);

        Assert.Equal("PLAN_STATE_UNDONE", Text((await OnServerAsync("plans", "undo", planId)).Json, "state"));
        Assert.NotEqual(V1.WeightsMode.Pinned, (await weights.GetWeightsAsync(new() { CellId = "a" })).Weights.Mode);

        (await CliRun.OfAsync("plan", "--live", "--out", folder.Path)).WasRefused("--live needs --server");
        (await OnServerAsync("plan", "--live", "--cells", "cells.csv", "--out", folder.Path)).WasRefused("--cells cannot go with --live");
    }

    private static string Text(JsonElement json, string name) => json.GetProperty(name).GetString()!;

    private Task<CliRun> OnServerAsync(params string[] args) => CliRun.OfAsync([.. args, "--server", server.Address.ToString()]);
}
