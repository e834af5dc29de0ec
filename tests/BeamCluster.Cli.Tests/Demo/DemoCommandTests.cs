using BeamCluster.Api;

namespace BeamCluster.Cli.Tests;

public sealed class DemoCommandTests
{
    [Fact]
    public async Task Every_cells_beams_keep_moving_and_nothing_is_left_behind()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It is stopped by a Unix signal.");
        using var temp = new TempFolder();
        await using var demo = new ChildProcess(
            [ChildProcess.BeamCluster, "demo", "--listen", "127.0.0.1:0"], new Dictionary<string, string> { ["TMPDIR"] = temp.Path });
        await Wait.UntilAsync(() => demo.Output.Length > 0 || demo.Process.HasExited);
        Assert.True(demo.Output.StartsWith("Console: http://127.0.0.1:", StringComparison.Ordinal), demo.Errors);

        using var client = new BeamClusterClient(new(demo.Output["Console: ".Length..].Trim()));
        var list = await Wait.ForAsync(
            () => client.Cells.ListCellsAsync(new() { View = V1.CellView.Summary }).ResponseAsync,
            cells => cells.Summaries.All(cell => cell is { Mode: V1.WeightsMode.Optimized, Revision: >= 3 }));
        Assert.Equal(21, list.Summaries.Count);
        Assert.All((await client.Cells.ListCellsAsync(new())).Cells, cell => Assert.True(cell.Optimization.Coordinate));
        Assert.Single(Directory.GetDirectories(temp.Path));

        await demo.SignalAsync("TERM");
        Assert.True(await demo.ExitAsync() == 0, demo.Errors);
        Assert.Empty(Directory.GetDirectories(temp.Path));
    }
}
