using Microsoft.Playwright;

namespace BeamCluster.Testing;

/// <summary>The Chromium on the PATH, started when it is first needed, and kept off the network.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Flags =
        ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

    private IPlaywright? driver;
    private IBrowser? browser;

    /// <summary>A window with storage of its own. Skips the test without a browser.</summary>
    public async Task<IPage> NewPageAsync(int width, int height)
    {
        var path = Programs.Require("chromium");
        var patienceMs = (float)Wait.Deadline.TotalMilliseconds;
        driver ??= await Playwright.CreateAsync();
        browser ??= await driver.Chromium.LaunchAsync(new() { ExecutablePath = path, Args = Flags, Timeout = patienceMs });
        var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = height } });
        page.SetDefaultTimeout(patienceMs);
        Assertions.SetDefaultExpectTimeout(patienceMs);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        driver?.Dispose();
    }
}
