using BeamCluster.V1;
using static Microsoft.Playwright.Assertions;

namespace BeamCluster.Gateway.Tests;

public sealed class CellViewTests(Chromium chromium) : BrowserTests(chromium)
{
    [Fact]
    public async Task An_operator_reads_pins_unpins_and_downloads_a_cells_weights()
    {
        var (cell, weights) = await Bench.CreateServingAsync(bearingDeg: 30);
        await using var tab = await OpenAsync($"cells/{cell.CellId}");
        Assert.Equal(weights.UtilityBpsHz, await Tab.StatAsync(tab.Page.Locator("main"), "Utility"), 0.006);
        await Expect(tab.Region("Revisions")).ToContainTextAsync("Demand moved");
        await Expect(tab.Region("Gain and phase of each element").Locator("rect")).ToHaveCountAsync(48);
        await Expect(tab.Region("Power per antenna")).ToContainTextAsync("Highest 100%");

        // The tip of the lobe, the hotspot's mark and the crowd lie one way: clockwise is to the right.
        var (tipDeg, markDeg) = await AnglesAsync(tab);
        Assert.Equal(30, tipDeg, 1.5);
        Assert.Equal(30, markDeg, 0.5);

        await tab.Button("Pin revision 1").ClickAsync();
        await tab.Page.GetByLabel("Why").FillAsync("Road works");
        await tab.Button("Pin these weights").ClickAsync();
        await tab.SeesAsync("this cell does not follow demand");
        var pinned = await Bench.GetAsync(cell);
        Assert.Equal((WeightsMode.Pinned, (await Bench.GetAsync(cell, 1)).Beams[0].Re), (pinned.Mode, pinned.Beams[0].Re));
        Assert.Contains("Road works", pinned.Note);

        await tab.Page.GetByText("Download", new() { Exact = true }).ClickAsync();
        var file = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Button("Weights JSON").ClickAsync());
        Assert.Equal(pinned, Weights.Parser.ParseJson(await File.ReadAllTextAsync(await file.PathAsync())));

        await tab.Button("Unpin").ClickAsync();
        await tab.Button("Unpin the cell").ClickAsync();
        await Expect(tab.Page.Locator("h1 .badge")).ToHaveTextAsync("Optimized");
    }

    [Fact]
    public async Task Settings_save_only_what_was_changed_and_never_over_anothers_change()
    {
        var cell = await Bench.CreateAsync();
        await using var tab = await OpenAsync($"cells/{cell.CellId}");
        await tab.Field("Height m").FillAsync("-4");
        await tab.Button("Save settings").ClickAsync();
        await Expect(tab.Region("Settings").Locator("[role=alert]")).ToContainTextAsync("height_m");

        await Bench.ChangeAsync(cell, new() { PowerDbm = 40 });
        await tab.Field("Height m").FillAsync("42");
        await tab.Button("Save settings").ClickAsync();
        await tab.SeesAsync("Someone else changed this cell");
        await tab.Button("Reset").ClickAsync();
        await Expect(tab.Field("Power dBm")).ToHaveValueAsync("40");

        await tab.Field("Downtilt °").FillAsync("");
        await tab.Field("Failed elements").FillAsync("3, 17");
        await tab.Field("Hold time s").FillAsync("90");
        await tab.Field("Background %").FillAsync("7");
        await tab.Button("Save settings").ClickAsync();
        await tab.SeesAsync("Settings saved.");
        var saved = (await Bench.Cells.GetCellAsync(new() { CellId = cell.CellId })).Cell;
        Assert.Equal((6, 30, 40, 90, 0.07), (saved.TiltDeg, saved.HeightM, saved.PowerDbm, saved.Optimization.HoldTime.Seconds, saved.Optimization.BackgroundShare));
        Assert.Equal(cell.Optimization.Interval, saved.Optimization.Interval);
        await Expect(tab.Region("Gain and phase of each element")).ToContainTextAsync("Element 17: off");
    }

    /// <summary>Where the first lobe's tip and the first hotspot's mark are drawn, clockwise from straight up.</summary>
    private static async Task<(double TipDeg, double MarkDeg)> AnglesAsync(Tab tab)
    {
        var angles = await tab.Region("Azimuth pattern").Locator("svg").EvaluateAsync<double[]>("""
            (plot) => {
              const [centre, ...outline] = plot.querySelector('.lobe').getAttribute('d').slice(1, -1).split('L').map((point) => point.split(',').map(Number));
              const out = ([x, y]) => Math.hypot(x - centre[0], y - centre[1]);
              const { cx, cy } = plot.querySelector('.crowd');
              return [outline.sort((a, b) => out(b) - out(a))[0], [cx.baseVal.value, cy.baseVal.value]]
                .map(([x, y]) => Math.atan2(x - centre[0], centre[1] - y) * 180 / Math.PI);
            }
            """);
        return (angles[0], angles[1]);
    }
}
