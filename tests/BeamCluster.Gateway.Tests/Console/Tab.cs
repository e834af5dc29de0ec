using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace BeamCluster.Gateway.Tests;

/// <summary>The console in a browser. Closing it fails the test if a script threw, or the page broke its policy or left its server.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = new();
    private readonly Uri server;

    private Tab(IPage page, Uri server) => (Page, this.server) = (page, server);

    public IPage Page { get; }

    /// <summary>Where else the page may load from.</summary>
    public string? OtherOrigin { get; set; }

    public static async Task<Tab> OpenAsync(Chromium chromium, TestServer server, string? place, int width = 1280, int height = 800)
    {
        var tab = new Tab(await chromium.NewPageAsync(width, height), server.Address);
        tab.Page.PageError += (_, error) => tab.faults.Enqueue(error);
        tab.Page.Request += (_, request) =>
        {
            if (request.Url.StartsWith("http", StringComparison.Ordinal) && new Uri(request.Url).GetLeftPart(UriPartial.Authority) is var origin
                && origin != server.Address.GetLeftPart(UriPartial.Authority) && origin != tab.OtherOrigin)
                tab.faults.Enqueue($"It asked for {request.Url}");
        };
        await tab.Page.AddInitScriptAsync("addEventListener('securitypolicyviolation', (e) => reportError(new Error(`Policy: ${e.violatedDirective} ${e.sample}`)))");
        if (place is not null)
            await tab.GoAsync(place);
        return tab;
    }

    public Task GoAsync(string place) => Page.GotoAsync($"{server}#/{place}");

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    public ILocator Region(string name) => Page.GetByRole(AriaRole.Region, new() { Name = name, Exact = true });

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    /// <summary>Waits until the text is somewhere on the page.</summary>
    public Task SeesAsync(string text) => Assertions.Expect(Page.Locator("body")).ToContainTextAsync(text);

    /// <summary>The number of the headline figure with this label, or NaN while it has none.</summary>
    public static Task<double> StatAsync(ILocator within, string label) =>
        within.Locator($".stat:has(> .label:text-is('{label}')) .value b").EvaluateAsync<double>("b => parseFloat(b.textContent.replace(',', '').replace('−', '-'))");

    /// <summary>The compass bearing, from the map's centre, of the farthest pixels in the first beam's colour. NaN while there are none.</summary>
    public Task<double> DrawnBearingAsync() => Page.Locator("canvas.cells").EvaluateAsync<double>("""
        (canvas) => {
          const { width, height } = canvas;
          const { data } = canvas.getContext('2d').getImageData(0, 0, width, height);
          let [east, north] = [0, 0];
          for (let at = 0; at < data.length; at += 4) {
            if (data[at + 3] < 50 || data[at] < 200 || data[at + 2] > 120) continue;
            const [x, y] = [(at / 4) % width - width / 2, height / 2 - Math.floor(at / 4 / width)];
            const weight = (x * x + y * y) ** 2;
            [east, north] = [east + weight * x, north + weight * y];
          }
          return east || north ? Math.atan2(east, north) * 180 / Math.PI : NaN;
        }
        """);

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }
}

/// <summary>Browser tests share one Chromium and take turns. Each has a server of its own, since the console shows all of one.</summary>
[Collection(typeof(InBrowser))]
public abstract class BrowserTests(Chromium chromium) : IAsyncLifetime
{
    protected TestServer Server { get; private set; } = null!;

    protected CellBench Bench => new(Server.Channel);

    public async ValueTask InitializeAsync()
    {
        Programs.Require("chromium");
        Server = await TestServer.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        if (Server is not null)
            await Server.DisposeAsync();
    }

    private protected Task<Tab> OpenAsync(string place, int width = 1280) => Tab.OpenAsync(chromium, Server, place, width);
}

[CollectionDefinition]
public sealed class InBrowser : ICollectionFixture<Chromium>;
