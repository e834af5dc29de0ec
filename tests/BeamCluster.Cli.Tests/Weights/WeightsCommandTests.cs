using System.Globalization;
using System.Text.Json;

namespace BeamCluster.Cli.Tests;

[Collection<OnCliServer>]
public sealed class WeightsCommandTests(CliServer fixture)
{
    private readonly ServerCli cli = fixture.Cli;

    [Fact]
    public async Task An_earlier_revision_is_pinned_as_a_new_one_and_released()
    {
        var id = await cli.NewCellAsync();
        var idle = await GetAsync(id);
        (await cli.WithInputAsync("lat,lon\n0.003,10.002", "cells", "hotspots", id, "-")).Succeeded();
        Assert.NotEqual(idle.Beams, (await cli.SettledAsync(id)).Weights.Beams);

        (await cli.RunAsync("weights", "pin", id, "--revision", "1", "--note", "match day")).Succeeded();
        var pinned = await GetAsync(id);
        Assert.Equal((3, V1.WeightsMode.Pinned), (pinned.Revision, pinned.Mode));
        Assert.Equal(idle.Beams, pinned.Beams);
        Assert.Matches(
            @"(?s)3 .*pinned.*match day.*2 .*demand.*1 .*created",
            (await cli.RunAsync("weights", "history", id, "--format", "table")).Succeeded().Output);

        (await cli.RunAsync("weights", "unpin", id)).Succeeded();
        await Wait.ForAsync(() => GetAsync(id), weights => weights.Mode == V1.WeightsMode.Optimized);
        (await cli.RunAsync("weights", "get", id, "--revision", "99")).WasRefused("no revision 99");
    }

    [Fact]
    public async Task What_solve_prints_can_be_pinned()
    {
        var id = await cli.NewCellAsync();
        var solution = await CliRun.OfAsync("solve", Repository.PathOf("examples/problem.json"));
        (await cli.WithInputAsync(solution.Output, "weights", "pin", id, "--from", "-")).Succeeded();
        Assert.Equal(solution.Json.GetProperty("beams")[1].GetProperty("im").Deserialize<double[]>(), (await GetAsync(id)).Beams[1].Im);
    }

    [Fact]
    public async Task A_watch_prints_each_revision_once_across_a_restart()
    {
        await using var server = await TestServer.StartAsync();
        var own = new ServerCli(server.Address);
        var id = await own.NewCellAsync();
        await using var watch = new ChildProcess([ChildProcess.BeamCluster, .. own.On("weights", "watch", id, "--count", "2")]);
        await Wait.UntilAsync(() => watch.Output.Length > 0);
        await server.RestartAsync();
        (await own.RunAsync("weights", "pin", id)).Succeeded();

        Assert.True(await watch.ExitAsync() == 0, watch.Errors);
        Assert.Equal(
            [1, 2],
            watch.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => V1.Weights.Parser.ParseJson(line).Revision));
    }

    [Fact]
    public async Task Exports_go_to_standard_output_a_folder_or_a_browser()
    {
        var id = await cli.NewCellAsync("array.dual_polarized=true");
        var weights = await GetAsync(id);
        var rows = (await cli.RunAsync("weights", "get", id, "--format", "csv")).Succeeded().Output.Split('\n')[1..^1];
        Assert.Equal(
            weights.Beams.SelectMany(beam => beam.Re.Concat(beam.Re)),
            rows.Select(row => double.Parse(row.Split(',')[5], CultureInfo.InvariantCulture)));

        var oran = (await cli.RunAsync("weights", "get", id, "--format", "oran", "--beam", "1")).Succeeded().OutputBytes;
        Assert.Equal((388, 1, 97), (oran.Length, oran[0], oran[1]));
        var download = JsonElement.Parse(
            await fixture.Server.Http.GetStringAsync($"/v1/cells/{id}/weights:export?format=EXPORT_FORMAT_ORAN&beam=1"));
        Assert.Equal(oran, download.GetProperty("files")[0].GetProperty("content").GetBytesFromBase64());

        using var folder = new TempFolder();
        (await cli.RunAsync("weights", "get", id, "--format", "msi", "--out", folder.PathOf("new"))).Succeeded();
        Assert.Equal(
            [$"{id}-r1-beam0.msi", $"{id}-r1-beam1.msi"], Directory.GetFiles(folder.PathOf("new")).Select(Path.GetFileName).Order());
        (await cli.RunAsync("weights", "get", id, "--format", "oran", "--beam", "2")).WasRefused("beam is 2");
    }

    [Fact]
    public async Task Reading_maps_and_patterns_changes_no_state()
    {
        var id = await cli.NewCellAsync();
        (await cli.WithInputAsync("lat,lon\n0.003,10.002", "cells", "hotspots", id, "-")).Succeeded();
        await Wait.ForAsync(() => cli.SettledAsync(id), status => status.Weights.Mode == V1.WeightsMode.Optimized);
        var before = (await cli.RunAsync("cells", "show", id)).Succeeded().Output;

        (await cli.RunAsync("weights", "get", id, "--format", "grid", "--grid-step-deg", "10")).Succeeded();
        foreach (var route in new[] { $"cells/{id}/patternCuts", "coverageMap?width=8&height=8", "coverageMap?width=8&height=8&passive=true" })
            Assert.NotEmpty(await fixture.Server.Http.GetStringAsync($"/v1/{route}"));
        Assert.Equal(before, (await cli.RunAsync("cells", "show", id)).Output);
    }

    [Fact]
    public async Task A_watch_ends_when_its_reader_has_gone()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a Unix pipe.");
        var id = await cli.NewCellAsync();
        await using var pipeline = new ChildProcess(
            ["sh", "-c", "\"$@\" | head -n 1", "sh", ChildProcess.BeamCluster, .. cli.On("weights", "watch", id)]);
        await Wait.UntilAsync(() => pipeline.Output.Length > 0);
        await Wait.UntilAsync(
            async () => (await cli.RunAsync("weights", "pin", id)).ExitStatus == 0
                && (await cli.RunAsync("weights", "unpin", id)).ExitStatus == 0 && pipeline.Process.HasExited);
        Assert.Equal("", pipeline.Errors);
    }

    private async Task<V1.Weights> GetAsync(string id) =>
        V1.Weights.Parser.ParseJson((await cli.RunAsync("weights", "get", id)).Succeeded().Output);
}
