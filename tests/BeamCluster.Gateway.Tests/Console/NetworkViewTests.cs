using BeamCluster.V1;
using static Microsoft.Playwright.Assertions;

namespace BeamCluster.Gateway.Tests;

public sealed class NetworkViewTests(Chromium chromium) : BrowserTests(chromium)
{
    [Fact]
    public async Task The_drawn_beam_follows_a_crowd_also_after_the_server_restarts()
    {
        await using var tab = await OpenAsync("network");
        await tab.SeesAsync("No cells yet");

        // It faces east, so a beam drawn in the panel's frame, or mirrored, would miss.
        var cell = CellBench.NewCell();
        cell.AzimuthDeg = 90;
        await Bench.CreateAsync(cell);
        await tab.SeesAsync("No demand yet");
        await MoveCrowdAsync(bearingDeg: 55);
        await Wait.UntilAsync(async () =>
        {
            var now = await new V1.PlanningService.PlanningServiceClient(Server.Channel).GetNetworkThroughputAsync(new());
            return await tab.Region("Throughput").Locator(".headline b").TextContentAsync() == $"{now.Live?.TotalMbps / now.Passive?.TotalMbps:F1}×";
        });
        await MoveCrowdAsync(bearingDeg: 115);

        await Server.StopAsync();
        await tab.SeesAsync("Reconnecting.");
        await Expect(tab.Link(cell.CellId)).ToBeVisibleAsync();
        await Server.RestartAsync();
        await Expect(tab.Page.Locator("#banner")).ToBeEmptyAsync();
        await Wait.UntilAsync(() => Server.Channel.ConnectAsync().ContinueWith(connecting => connecting.IsCompletedSuccessfully, TaskScheduler.Default));
        await MoveCrowdAsync(bearingDeg: 75);

        async Task MoveCrowdAsync(double bearingDeg)
        {
            await Bench.SendAsync(CellBench.Crowd(cell, bearingDeg));
            await Wait.ForAsync(tab.DrawnBearingAsync, drawnDeg => Math.Abs(drawnDeg - bearingDeg) < 3);
        }
    }

    [Fact]
    public async Task A_large_network_across_the_antimeridian_is_searched_and_opened_by_keyboard()
    {
        var cells = Enumerable.Range(0, 300).Select(i => new Cell
        {
            CellId = $"fiji-{i:D3}",
            Latitude = -16.8 + 0.005 * (i / 20),
            Longitude = Math.IEEERemainder(179.952 + 0.005 * (i % 20), 360),
            AzimuthDeg = 0,
            BeamCount = 1,
        });
        await Bench.Cells.BatchUpdateCellsAsync(new() { Cells = { cells } });
        await using var tab = await OpenAsync("network?layer=off");
        await tab.SeesAsync("Zoom in to see beams");
        await Expect(tab.Page.Locator(".scale")).ToHaveTextAsync("1 km");

        await tab.Page.Keyboard.PressAsync("/");
        await tab.Page.Keyboard.TypeAsync("JI-29");
        await tab.SeesAsync("10 of 300 cells");
        await tab.Button("Show fiji-290 on the map").PressAsync("Enter");
        await Expect(tab.Page.Locator(".map-key")).ToContainTextAsync("Beam 1");

        await tab.Page.ReloadAsync();
        await Expect(tab.Region("Chosen cell")).ToContainTextAsync("fiji-290");
        await tab.Field("Search cells").PressAsync("Enter");
        await Expect(tab.Region("Azimuth pattern")).ToBeVisibleAsync();
        await Expect(tab.Page).ToHaveTitleAsync("fiji-290 · Cells · BeamCluster");

        await Bench.SendAsync([new Report { Latitude = 0, Longitude = 0 }]);
        await tab.Page.Keyboard.TypeAsync("gs");
        await Expect(tab.Region("Skipped reports").Locator("td")).ToContainTextAsync(["Too far", "1"]);
        await Wait.ForAsync(() => Tab.StatAsync(tab.Page.Locator("main"), "In memory"), count => count == 300);
    }

    [Fact]
    public async Task Markup_in_names_stays_text_and_no_view_overflows_a_narrow_window()
    {
        const string Name = "<img src=x onerror=alert(1)>/a?b#c&d=%41\"'<b>very-long-name-with-no-space-to-break-at</b>";
        var cell = CellBench.NewCell();
        cell.CellId = Name;
        await Bench.CreateServingAsync(20, cell);
        await Bench.Weights.PinWeightsAsync(new() { CellId = Name, Note = Name });
        using var controller = Bench.Weights.ControlWeights();
        await controller.RequestStream.WriteAsync(new() { ControllerId = Name, CellId = Name });
        var sent = (await CellBench.NextAsync(controller.ResponseStream)).Weights;
        await controller.RequestStream.WriteAsync(new() { CellId = Name, RejectedRevision = sent.Revision, RejectionReason = Name });
        await new V1.PlanningService.PlanningServiceClient(Server.Channel).PlanAsync(new() { Title = Name, LiveCells = true, LiveDemand = true });

        await using var tab = await OpenAsync("network", width: 360);
        await tab.Button($"Show {Name} on the map").ClickAsync();
        await CheckAsync(tab.Region("Chosen cell"));
        await tab.Link("Open the cell").ClickAsync();
        await CheckAsync(tab.Region("Controllers").Locator(".hint", new() { HasText = "onerror" }));
        await CheckAsync(tab.Region("Revisions"));
        await tab.Link("What if…").ClickAsync();
        await CheckAsync(tab.Page.Locator(".notice", new() { HasText = "copied from" }));
        await tab.Link("Plans").ClickAsync();
        await CheckAsync(tab.Region("Stored plans"));
        await tab.Link(Name).ClickAsync();
        await CheckAsync(tab.Page.Locator("h1"));
        await tab.Link("Cells").ClickAsync();
        await CheckAsync(tab.Region("Cells"));
        await tab.GoAsync($"cells/{Uri.EscapeDataString($"{Name}!")}");
        await CheckAsync(tab.Page.Locator(".state", new() { HasText = "no such cell" }));

        async Task CheckAsync(Microsoft.Playwright.ILocator where)
        {
            await Expect(where).ToContainTextAsync(Name);
            Assert.Equal(0, await tab.Page.Locator("main img").CountAsync());
            Assert.Equal(360, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        }
    }
}
