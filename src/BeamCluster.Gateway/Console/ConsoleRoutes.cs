using System.Collections.Frozen;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace BeamCluster.Gateway;

/// <summary>Serves the web console's files. They hold no data, so they need no token: the page signs in to the public API.</summary>
internal static partial class ConsoleRoutes
{
    private static readonly Lazy<FrozenDictionary<string, ConsoleFile>> Files = new(ConsoleFile.LoadAll);

    public static void MapConsole(this IEndpointRouteBuilder routes)
    {
        var settings = routes.ServiceProvider.GetRequiredService<ServerSettings>();
        var policy = PolicyFor(settings.MapTiles);
        Map("/", http => SendAsync(http, "index.html"));
        Map("/console/settings.json", http => http.Response.WriteAsJsonAsync(new { settings.MapTiles, settings.MapCredit }));
        Map("/console/{**path}", http => SendAsync(http, http.GetRouteValue("path") as string ?? ""));

        void Map(string pattern, RequestDelegate send) => routes.MapMethods(pattern, [HttpMethods.Get, HttpMethods.Head], http =>
        {
            (http.Response.Headers.ContentSecurityPolicy, http.Response.Headers.CacheControl) = (policy, "no-cache");
            return send(http);
        }).WithMetadata(AllowAttribute.Anyone);
    }

    /// <summary>The source that a content security policy must allow for a tile address, or null if it is not one.</summary>
    public static string? OriginOfTiles(string template) =>
        TileTemplate().Match(template) is { Success: true } match && "zxy".All(axis => template.Replace("{-y}", "{y}").Contains($"{{{axis}}}"))
            ? match.Groups["origin"].Value.Replace("{s}", "*")
            : null;

    // Leaflet blanks a tile that it no longer wants with a data: address.
    private static string PolicyFor(string? tiles) =>
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; connect-src 'self'; "
        + $"img-src 'self'{(tiles is null ? "" : $" data: {OriginOfTiles(tiles)}")}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        + "require-trusted-types-for 'script'; trusted-types default";

    private static Task SendAsync(HttpContext http, string path) =>
        Files.Value.TryGetValue(path, out var file) ? file.SendAsync(http) : http.RefuseAsync(Grpc.Core.StatusCode.Unimplemented, "The console has no such file.");

    [GeneratedRegex(@"^(?<origin>https?://(\{s\}\.)?[a-zA-Z0-9.-]+(:[0-9]+)?)/([^\s{}]|\{([zxyr]|-y)\})*\z")]
    private static partial Regex TileTemplate();
}
