using System.Text.Json;

namespace BeamCluster.Cli.Tests;

public sealed class OutsideClientTests
{
    [Fact]
    public async Task A_node_client_sees_the_beam_follow_its_crowd()
    {
        var script = Node.Script("tests/BeamCluster.Cli.Tests/Outside/follow-crowd.js");
        await using var server = await TestServer.StartAsync();
        var (status, output, errors) = await ChildProcess.RunAsync([.. script, server.Address.ToString()]);
        Assert.True(status == 0, errors);
        TestContext.Current.TestOutputHelper!.Write(output);

        var seen = output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line)).ToArray();
        double Share(int revision, int place) => seen[revision].GetProperty("shares")[place].GetDouble();
        Assert.Equal([1, 2, 3], seen.Select(each => each.GetProperty("revision").GetInt32()));
        Assert.Equal([81, 81], seen.Skip(1).Select(each => each.GetProperty("acceptedCount").GetInt32()));
        Assert.All([Share(1, 0), Share(2, 1)], share => Assert.InRange(share, 0.7, 1 + 1e-9));
        Assert.All([Share(0, 0), Share(0, 1), Share(1, 1), Share(2, 0)], share => Assert.InRange(share, 0, 0.25));
    }

    [Theory]
    [InlineData("csharp")]
    [InlineData("javascript")]
    public async Task The_example_controller_applies_what_the_example_feeder_causes(string language)
    {
        string[] Example(string name) => language == "javascript"
            ? Node.Script($"examples/javascript/{name.ToLowerInvariant()}.js")
            : ["dotnet", Path.Combine(AppContext.BaseDirectory, "..", "..", name, new DirectoryInfo(AppContext.BaseDirectory).Name, $"{name}.dll")];
        var (feeder, controlling) = (Example("Feeder"), Example("Controller"));
        await using var server = await TestServer.StartAsync();
        var cli = new ServerCli(server.Address);
        (await cli.RunAsync("cells", "import", Repository.PathOf("examples/sites.csv"))).Succeeded();

        await using var controller = new ChildProcess([.. controlling, server.Address.ToString()]);
        await Wait.UntilAsync(() => controller.Output.Length > 0 || controller.Process.HasExited);
        Assert.True(controller.Output == "applied revision 1 of north-1\n", controller.Errors);
        var fed = await ChildProcess.RunAsync([.. feeder, server.Address.ToString()]);
        Assert.True(fed.ExitCode == 0, fed.Errors);
        Assert.Contains("stored up to batch 10", fed.Output);
        var followed = await Wait.ForAsync(
            () => cli.StatusAsync("north-1"),
            status => !status.SolvePending && status.Controllers is [var only] && only.AppliedRevision == status.Weights.Revision);
        Assert.Equal((600, V1.WeightsMode.Optimized), (followed.AcceptedReportCount, followed.Weights.Mode));

        // The controller finds the server again, and keeps its weights when it cannot take the new ones.
        await server.RestartAsync();
        (await cli.RunAsync("cells", "set", "north-1", "columns=8")).Succeeded();
        var refused = await Wait.ForAsync(() => cli.StatusAsync("north-1"), status => status.Controllers is [{ RejectedRevision: > 0 }]);
        Assert.Equal(
            ($"example-{language}", "this radio has 48 antennas"),
            (refused.Controllers[0].ControllerId, refused.Controllers[0].RejectionReason));
        Assert.InRange(refused.Controllers[0].AppliedRevision, followed.Weights.Revision, refused.Controllers[0].RejectedRevision - 1);
    }
}
