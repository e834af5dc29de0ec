namespace BeamCluster.Cli.Tests;

[Collection<OnCliServer>]
public sealed class CellsCommandTests(CliServer fixture)
{
    private const string Header = "cell_id,latitude,longitude,azimuth_deg,height_m\n";

    private readonly ServerCli cli = fixture.Cli;

    [Fact]
    public async Task A_list_is_imported_whole_or_not_at_all()
    {
        const string List = Header + "whole-a,10,20,30,25\nwhole-b,10,20,150,-4\n";
        (await cli.WithInputAsync(List, "cells", "import", "-")).WasRefused("line 3, column \"height_m\" is -4", "--skip-bad-rows");
        Assert.Single(
            (await cli.WithInputAsync(List, "cells", "import", "-", "--skip-bad-rows", "--dry-run")).Json.GetProperty("cells")
                .EnumerateArray());
        Assert.Empty(await ListAsync("whole-"));

        Assert.Contains("Skipped 1 row", (await cli.WithInputAsync(List, "cells", "import", "-", "--skip-bad-rows")).Succeeded().Error);
        var listed = (await cli.RunAsync("cells", "list", "--id-contains", "whole-", "--format", "json")).Json.GetProperty("cells")[0];
        Assert.Equal(
            ["whole-a", "10", "20", "30", "25"],
            new[] { "cellId", "latitude", "longitude", "azimuthDeg", "heightM" }.Select(key => listed.GetProperty(key).ToString()));

        (await cli.RunAsync("cells", "delete", "whole-a")).Succeeded();
        (await cli.RunAsync("cells", "show", "whole-a")).WasRefused("whole-a");
    }

    [Fact]
    public async Task All_cells_take_a_setting_and_a_bad_one_is_told_once()
    {
        await using var own = await TestServer.StartAsync();
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(folder.PathOf("cells.csv"), Header + "a,10,20,30,25\nb,10,20,150,25\n");
        Task<CliRun> CellsAsync(params string[] args) => CliRun.OfAsync(["cells", .. args, "--server", own.Address.ToString()]);
        (await CellsAsync("import", folder.PathOf("cells.csv"))).Succeeded();

        var refused = await CellsAsync("set", "--all", "latitude=91");
        refused.WasRefused("latitude is 91");
        Assert.Equal(1, refused.Error.AsSpan().Count("latitude is 91"));

        (await CellsAsync("set", "--all", "height_m=12")).Succeeded();
        var cells = (await CellsAsync("list")).Json.GetProperty("cells").EnumerateArray();
        Assert.Equal([12, 12], cells.Select(cell => cell.GetProperty("heightM").GetDouble()));
    }

    [Fact]
    public async Task Bordeaux_imports_as_88_cells()
    {
        var path = Repository.OutsideData("bordeaux/emitters.csv");
        Assert.Equal(88, (await cli.RunAsync("cells", "import", path)).Json.GetProperty("createdCount").GetInt32());
        var cell = Assert.Single(await ListAsync("2910487"));
        Assert.Equal((140, 17.4, 2600), (cell.AzimuthDeg, cell.HeightM, cell.FrequencyMhz));
    }

    [Fact]
    public async Task Any_setting_can_be_set_shown_and_cleared_and_outlasts_an_import()
    {
        var id = await cli.NewCellAsync();
        (await cli.RunAsync("cells", "set", id, "hardware.failed_elements=3,17", "optimization.holdTime=15m", "propagation.path_loss=uma-nlos"))
            .Succeeded();
        Assert.Equal(0, (await cli.SettledAsync(id)).Weights.Beams.Sum(beam => Math.Abs(beam.Re[17]) + Math.Abs(beam.Im[17])));
        (await cli.WithInputAsync($"{Header}{id},0,10,0,45", "cells", "import", "-")).Succeeded();

        var shown = (await cli.RunAsync("cells", "show", id, "--format", "table")).Succeeded().Output;
        Assert.All(
            ["height_m +45", "hardware.failed_elements +3,17", "optimization.hold_time +900s", "propagation.path_loss +uma-nlos"],
            line => Assert.Matches(line, shown));

        var exported = (await cli.RunAsync("cells", "list", "--id-contains", id)).Output;
        (await cli.RunAsync("cells", "set", id, "hardware.failed_elements=")).Succeeded();
        Assert.Empty((await ListAsync(id))[0].Hardware?.FailedElements ?? []);
        (await cli.WithInputAsync(exported, "cells", "import", "-")).Succeeded();
        Assert.Equal([3, 17], (await ListAsync(id))[0].Hardware.FailedElements);
    }

    [Fact]
    public async Task Changing_an_arrays_rows_keeps_its_columns()
    {
        var id = await cli.NewCellAsync();
        (await cli.RunAsync("cells", "set", id, "rows=2")).Succeeded();
        Assert.Equal(2 * 12, (await cli.SettledAsync(id)).Weights.Beams[0].Re.Count);
    }

    [Theory]
    [InlineData("tilt=3", "must be one of latitude, longitude")]
    [InlineData("tilt_deg=steep", "tilt_deg is steep, but must be a number")]
    [InlineData("tilt_deg=100", "tilt_deg is 100")]
    [InlineData("tilt_deg", "NAME=VALUE")]
    [InlineData("quiet_directions={", "azimuth_deg, elevation_deg, max_gain_db")]
    [InlineData("array.element_pattern=dipole", "tr38901, isotropic, passive-sector")]
    public async Task A_bad_setting_says_what_is_right(string setting, string message) =>
        (await cli.RunAsync("cells", "set", await cli.NewCellAsync(), setting)).WasRefused(message);

    [Fact]
    public async Task A_whole_panels_pattern_loads_with_a_warning()
    {
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(
            folder.PathOf("panel.pln"), "NAME Panel\nGAIN 15.85\nHORIZONTAL 2\n0 0\n180 25\nVERTICAL 3\n0 3\n6 0\n180 25\n");
        var run = await cli.RunAsync("cells", "set", await cli.NewCellAsync(), $"array.element_pattern={folder.PathOf("panel.pln")}");
        Assert.Equal(18, V1.UpdateCellResponse.Parser.ParseJson(run.Succeeded().Output).Cell.Array.ElementPattern.Cuts.PeakGainDbi);
        Assert.All(["Panel, 18 dBi at azimuth 0, 6 degrees down", "warning:", "whole panel"], part => Assert.Contains(part, run.Error));
    }

    [Fact]
    public async Task Hotspots_are_set_from_a_list_and_cleared()
    {
        var id = await cli.NewCellAsync();
        (await cli.WithInputAsync("Lat;Lon;Users;Radius (m)\n0,003;10,001;12;20\n0,002;9,999;5;", "cells", "hotspots", id, "-"))
            .Succeeded();
        Assert.Equal(
            [(5, 0), (12, 20)],
            (await cli.SettledAsync(id)).Hotspots.Select(each => (each.Ground.Users, Math.Round(each.Ground.RadiusM))).Order());
        (await cli.RunAsync("cells", "hotspots", id, "--clear")).Succeeded();
        Assert.False((await cli.SettledAsync(id)).HotspotsGiven);
    }

    [Theory]
    [InlineData("cells", "list")]
    [InlineData("weights", "watch")]
    public async Task A_server_that_is_not_there_is_status_1_and_a_way_out(string group, string command)
    {
        var run = await CliRun.OfAsync(group, command, "--server", $"127.0.0.1:{Loopback.FreePort()}").WaitAsync(Wait.Deadline);
        Assert.Equal(1, run.ExitStatus);
        Assert.Contains("beamcluster serve", run.Error);
    }

    private async Task<IReadOnlyList<V1.Cell>> ListAsync(string part) =>
        V1.ListCellsResponse.Parser.ParseJson((await cli.RunAsync("cells", "list", "--id-contains", part)).Succeeded().Output).Cells;
}
