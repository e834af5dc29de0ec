using System.Text;
using System.Text.RegularExpressions;
using BeamCluster.V1;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace BeamCluster.Gateway.Tests;

public sealed partial class PlanningViewTests(Chromium chromium) : BrowserTests(chromium)
{
    [Fact]
    public async Task A_what_if_gives_the_closed_form_follows_edits_and_is_kept_in_its_link()
    {
        await using var tab = await OpenAsync("what-if?hotspots=0,0,10,10,0,0&a=4,12,1,auto,fair,0&b=4,12,1,auto,fair,0");
        var (a, b) = (tab.Region("Design A"), tab.Region("Design B"));

        // One point hotspot at 10 dB gets the whole array's gain.
        await UtilityAsync(a, Math.Log2(1 + 10 * 48));
        await b.GetByLabel("Columns").FillAsync("4");
        await UtilityAsync(b, Math.Log2(1 + 10 * 16));

        var plot = (await a.Locator(".sky").BoundingBoxAsync())!;
        await a.Locator(".spot").HoverAsync();
        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.MoveAsync(plot.X + plot.Width * 2 / 3, plot.Y + plot.Height * 3 / 5, new() { Steps = 3 });
        await tab.Page.Mouse.UpAsync();
        await Expect(tab.Field("Azimuth of hotspot 1")).ToHaveValueAsync("30");
        await Expect(tab.Field("Elevation of hotspot 1")).ToHaveValueAsync("-15");
        await b.Locator(".spot").PressAsync("Shift+ArrowLeft");
        await Expect(tab.Field("Azimuth of hotspot 1")).ToHaveValueAsync("25");

        // Two beams share the power, and two hotspots this far apart hardly hear each other's.
        await b.Locator(".sky").ClickAsync(new() { Position = new() { X = plot.Width / 4, Y = plot.Height / 2 } });
        await a.GetByLabel("Beams").FillAsync("2");
        await UtilityAsync(a, 2 * Math.Log2(1 + 10 * 24), within: 0.3);

        await a.GetByLabel("Method").SelectOptionAsync("sdr");
        await Expect(a.GetByRole(AriaRole.Alert)).ToContainTextAsync("beam");
        await a.GetByLabel("Method").SelectOptionAsync("gp");
        await Expect(tab.Page).ToHaveURLAsync(TwoBeamsByGp());
        await tab.Page.ReloadAsync();
        await Expect(a.Locator(".spot")).ToHaveCountAsync(2);
        await UtilityAsync(a, 2 * Math.Log2(1 + 10 * 24), within: 0.3);

        static Task UtilityAsync(ILocator side, double expected, double within = 0.011) =>
            Wait.ForAsync(() => Tab.StatAsync(side, "Utility"), shown => Math.Abs(shown - expected) < within);
    }

    [Fact]
    public async Task Uploaded_files_become_three_maps_and_a_plan_that_is_applied_and_undone()
    {
        var town = SmallTown.Input(cells: 3, hotspots: 6);
        await Bench.Cells.BatchUpdateCellsAsync(new() { Cells = { town.Cells } });
        await using var tab = await OpenAsync("plans");
        await tab.SeesAsync("No plans yet");
        await tab.Button("Start the plan").ClickAsync();
        await tab.SeesAsync("no demand yet");

        await UploadAsync("Site list", "Site list", "cell_id;latitude;longitude;Richtung", town.Cells.Select(cell => $"{cell.CellId};{cell.Latitude};{cell.Longitude};{cell.AzimuthDeg}"));
        await UploadAsync("Hotspots", "Demand file", "latitude,longitude,users", town.Hotspots.Select(crowd => $"{crowd.Latitude},{crowd.Longitude},{crowd.Users}"));
        await tab.Page.GetByText("If the file is not understood").First.ClickAsync();
        await tab.Page.GetByLabel("Columns").First.FillAsync("azimuth_deg=Richtung");
        await tab.Button("Start the plan").ClickAsync();

        await Expect(tab.Button("Apply…")).ToHaveCountAsync(2);
        var planning = new V1.PlanningService.PlanningServiceClient(Server.Channel);
        var jobs = (await planning.ListPlansAsync(new())).Jobs;
        Assert.Equal([2, 1], jobs.Select(job => job.Options.BeamCount));
        await Expect(tab.Region("2 beams").Locator(".headline b")).ToHaveTextAsync($"{jobs[0].Summary.Optimized.TotalMbps / jobs[0].Summary.Passive.TotalMbps:F1}×");
        await Expect(tab.Page.Locator(".cover .state")).ToHaveCountAsync(0);
        await Wait.ForAsync(
            () => tab.Page.Locator("canvas.ground").EvaluateAllAsync<int>("(maps) => new Set(maps.map((map) => map.toDataURL())).size"), different => different == 3);

        await tab.Region("2 beams").GetByText("Apply…").ClickAsync();
        await tab.Button("Apply the plan").ClickAsync();
        await tab.SeesAsync("3 live cells pinned to this plan");
        var planned = (await planning.GetPlanAsync(new() { PlanId = jobs[0].PlanId, IncludePlan = true })).Plan.Cells[0];
        Assert.Equal(planned.Beams[0].Re, (await Bench.GetAsync(town.Cells[0])).Beams[0].Re);

        await tab.Button("Undo…").ClickAsync();
        await tab.Button("Undo the plan").ClickAsync();
        await tab.SeesAsync("3 live cells restored");
        Assert.Equal(WeightsMode.Idle, (await Bench.GetAsync(town.Cells[0])).Mode);

        await tab.Link("All plans").ClickAsync();
        await tab.Button("Delete the untitled plan").ClickAsync();
        await tab.Button("Delete the plan").ClickAsync();
        await tab.SeesAsync("No plans yet");

        async Task UploadAsync(string source, string label, string header, IEnumerable<string> rows)
        {
            await tab.Page.GetByRole(AriaRole.Radio, new() { Name = source }).CheckAsync();
            await tab.Page.Locator($"[type=file][aria-label='{label}']")
                .SetInputFilesAsync(new FilePayload { Name = "list.csv", MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(string.Join('\n', rows.Prepend(header))) });
        }
    }

    [GeneratedRegex("a=4,12,2,gp,")]
    private static partial Regex TwoBeamsByGp();
}
