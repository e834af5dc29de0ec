using System.CommandLine;
using System.Diagnostics;
using BeamCluster.Api;
using BeamCluster.Beamforming;
using BeamCluster.Testing;
using Microsoft.Playwright;

namespace BeamCluster.Benchmarks;

/// <summary>The console's Network view in Chromium, on a real server: a town as the baseline, and then a large network.</summary>
internal static class ConsoleBenchmark
{
    private const int TownCells = 21;

    // Moves a pressed mouse once in every frame, so that each frame has to redraw the map.
    private const string Drag = """
        async () => {
          const map = document.querySelector('.leaflet-container');
          const { left, top, width, height } = map.getBoundingClientRect();
          const send = (type, turn) => map.dispatchEvent(new MouseEvent(type, {
            bubbles: true, buttons: 1, clientX: left + width / 2 + 80 * Math.sin(turn), clientY: top + height / 2 + 80 * (1 - Math.cos(turn)),
          }));
          const gaps = [];
          send('mousedown', 0);
          for (let frame = 1, last = await new Promise(requestAnimationFrame); frame <= 240; frame++) {
            send('mousemove', frame * Math.PI / 60);
            const now = await new Promise(requestAnimationFrame);
            gaps.push(now - last);
            last = now;
          }
          send('mouseup', 0);
          return gaps;
        }
        """;

    private const string Search = """
        () => ['c', 'ce', 'cell-1', 'cell-19', ''].map((text) => {
          const [box, start] = [document.querySelector('input[type=search]'), performance.now()];
          box.value = text;
          box.dispatchEvent(new Event('input'));
          box.getBoundingClientRect();
          return performance.now() - start;
        })
        """;

    public static Command Create()
    {
        var cells = new Option<int>("--cells") { Description = "Cells of the large network.", DefaultValueFactory = _ => 10_000 };
        var pictures = new Option<string?>("--pictures") { Description = "A folder for a screenshot of each scene." };
        var command = new Command("console", "Frame times of the console's map while it is dragged. Needs Chromium.") { cells, pictures };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(cells), parsed.GetValue(pictures)));
        return command;
    }

    private static async Task RunAsync(int cellCount, string? pictures)
    {
        await using var chromium = new Chromium();
        foreach (var count in new[] { TownCells, cellCount })
        {
            await using var server = await ServerProcess.StartAsync();
            await LoadAsync(server.Address, count);
            var page = await chromium.NewPageAsync(1440, 900);
            var clock = Stopwatch.StartNew();
            await page.GotoAsync(server.Address.ToString());
            await page.Locator(".cell-list td").First.WaitForAsync();
            Console.Write($"{count:N0} cells: on the map after {clock.Elapsed.TotalSeconds:F1} s");
            await page.Locator(".headline").WaitForAsync();
            Console.WriteLine($", throughput after {clock.Elapsed.TotalSeconds:F1} s; a search takes at most {(await page.EvaluateAsync<double[]>(Search)).Max():F0} ms");

            await MeasureAsync(page, "all in view", pictures, $"{count}-all");
            if (count > TownCells)
            {
                await page.GotoAsync($"{server.Address}#/network?at=45,5,15.1");
                await page.GetByText("Beam 2").WaitForAsync();
                await MeasureAsync(page, "zoomed in to about the most cells that get beams", pictures, $"{count}-beams");
            }

            await page.CloseAsync();
        }
    }

    private static async Task MeasureAsync(IPage page, string scene, string? pictures, string name)
    {
        await page.WaitForFunctionAsync("() => document.querySelector('canvas.ground').toDataURL().length > 100000", null, new() { PollingInterval = 500 });
        var gapsMs = (await page.EvaluateAsync<double[]>(Drag)).Order().ToArray();
        Console.WriteLine($"  {scene}: {1000 / gapsMs.Average():F0} frames/s; median {gapsMs[gapsMs.Length / 2]:F0} ms, 95% {gapsMs[gapsMs.Length * 95 / 100]:F0} ms, longest {gapsMs[^1]:F0} ms");
        if (pictures is not null)
            await page.ScreenshotAsync(new() { Path = Path.Combine(pictures, $"{name}.png") });
    }

    /// <summary>Three-sector masts 500 m apart, with two crowds in each cell, and waits until all have weights for them.</summary>
    private static async Task LoadAsync(Uri address, int count)
    {
        using var client = new BeamClusterClient(address);
        var (ground, random, side) = (new GroundFrame(new(45, 5)), new Random(8), (int)Math.Ceiling(Math.Sqrt(count / 3.0)));
        var (cells, reports) = (new List<V1.Cell>(), new List<V1.Report>());
        for (var cell = 0; cell < count; cell++)
        {
            var (row, column) = Math.DivRem(cell / 3, side);
            var mast = new GroundOffset(500 * (column + row % 2 / 2.0 - side / 2), 433 * (row - side / 2));
            var place = ground.PlaceOf(mast);
            cells.Add(new() { CellId = $"cell-{cell}", Latitude = place.Latitude, Longitude = place.Longitude, AzimuthDeg = 30 + cell % 3 * 120, Sector = new() { OuterRadiusM = 330 } });
            foreach (var way in new[] { -1, 1 })
            {
                var crowd = ground.PlaceOf(mast.Plus(GroundOffset.Towards(cells[^1].AzimuthDeg + way * random.Next(8, 50), random.Next(100, 250))));
                reports.Add(new() { CellId = cells[^1].CellId, Latitude = crowd.Latitude, Longitude = crowd.Longitude, Users = random.Next(5, 60) });
            }
        }

        await client.Cells.BatchUpdateCellsAsync(new() { Cells = { cells } });
        foreach (var batch in reports.Chunk(2000))
            await client.Demand.SendReportsAsync(new() { Batch = new() { Reports = { batch } } });
        while ((await client.Cells.ListCellsAsync(new() { View = V1.CellView.Summary, PageSize = 10_000 })).Summaries.Any(cell => cell.Mode != V1.WeightsMode.Optimized))
            await Task.Delay(TimeSpan.FromSeconds(2));
    }
}
