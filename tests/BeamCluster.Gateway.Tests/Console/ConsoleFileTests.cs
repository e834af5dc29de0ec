using System.Net;
using BeamCluster.Beamforming;
using static Microsoft.Playwright.Assertions;

namespace BeamCluster.Gateway.Tests;

[Collection(typeof(InBrowser))]
public sealed class ConsoleFileTests(Chromium chromium)
{
    private static readonly string Site = Repository.PathOf("src/BeamCluster.Gateway/Console/site");

    [Fact]
    public async Task Every_file_is_served_as_it_is_under_a_strict_policy()
    {
        await using var server = await TestServer.StartAsync();
        using var page = await server.Http.GetAsync("/");
        var policy = page.Headers.GetValues("Content-Security-Policy").Single();
        Assert.StartsWith("default-src 'none'; script-src 'self'; style-src 'self';", policy);
        Assert.DoesNotMatch("unsafe|http|data:|\\*", policy);

        var files = Directory.EnumerateFiles(Site, "*", SearchOption.AllDirectories)
            .Where(file => Path.GetExtension(file) is ".js" or ".css" or ".svg" or ".woff2" or "").ToList();
        Assert.Equal(3, files.Count(file => file.EndsWith("LICENSE", StringComparison.Ordinal)));
        foreach (var file in files)
            Assert.Equal(await File.ReadAllBytesAsync(file), await server.Http.GetByteArrayAsync($"console/{Path.GetRelativePath(Site, file).Replace('\\', '/')}"));

        using var again = new HttpRequestMessage(HttpMethod.Get, "/") { Headers = { IfNoneMatch = { page.Headers.ETag! } } };
        Assert.Equal(HttpStatusCode.NotModified, (await server.Http.SendAsync(again)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await server.Http.GetAsync("console/missing.js")).StatusCode);
    }

    [Theory]
    [InlineData("leaflet", "leaflet-src.esm.js")]
    [InlineData("leaflet", "leaflet.css")]
    [InlineData("uplot", "uPlot.esm.js")]
    [InlineData("uplot", "uPlot.min.css")]
    public void The_libraries_are_those_of_their_packages(string package, string file)
    {
        var installed = Repository.PathOf($"node_modules/{package}/dist/{file}");
        Assert.SkipUnless(File.Exists(installed), "The npm packages are not installed.");
        Assert.Equal(File.ReadAllBytes(installed), File.ReadAllBytes(Path.Combine(Site, "vendor", package, file)));
    }

    [Theory]
    [InlineData("https://tiles.example/{z}/{x}/{y}.png?key=1", "https://tiles.example")]
    [InlineData("http://{s}.tiles.example:8080/{z}/{x}/{-y}{r}", "http://*.tiles.example:8080")]
    [InlineData("https://tiles.example/map.png", null)]
    [InlineData("https://tiles.example/{z}/{x}/{y}/{style}", null)]
    [InlineData("https://tiles.example;script-src/{z}/{x}/{y}", null)]
    [InlineData("tiles/{z}/{x}/{y}.png", null)]
    public void A_tile_address_gives_the_policy_one_source_or_is_refused(string template, string? source)
    {
        var rules = new InputRules();
        new ServerSettings { MapTiles = template }.Check(rules);
        Assert.Equal(source, ConsoleRoutes.OriginOfTiles(template));
        Assert.Equal(source is null, Record.Exception(rules.ThrowIfBroken)?.Message.Contains("--map-tiles", StringComparison.Ordinal) == true);
    }

    [Fact]
    public async Task Tiles_load_from_the_origin_that_is_set_with_their_credit_as_text()
    {
        // Another server of ours stands in for the provider, and its logo for every tile.
        await using var provider = await TestServer.StartAsync();
        await using var server = await TestServer.StartAsync(usual => usual with { MapTiles = $"{provider.Address}console/logo.svg?{{z}}/{{x}}/{{y}}", MapCredit = "© <b>Us</b>" });
        await new CellBench(server.Channel).CreateAsync();
        await using var tab = await Tab.OpenAsync(chromium, server, place: null);
        tab.OtherOrigin = provider.Address.GetLeftPart(UriPartial.Authority);
        await tab.GoAsync("network");
        await Expect(tab.Page.Locator(".leaflet-tile-loaded").First).ToBeAttachedAsync();
        await Expect(tab.Page.Locator(".credit")).ToHaveTextAsync("© <b>Us</b>");
    }
}
