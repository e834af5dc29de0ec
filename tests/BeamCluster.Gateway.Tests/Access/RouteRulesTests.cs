using System.Net;
using System.Text.RegularExpressions;
using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace BeamCluster.Gateway.Tests;

/// <summary>Walks every route that the server has, so a new service is covered without a new test.</summary>
public sealed partial class RouteRulesTests(LockedServer locked) : IClassFixture<LockedServer>
{
    private IEnumerable<RouteEndpoint> Routes => locked.Server.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>();

    [Fact]
    public void Every_route_has_a_rule()
    {
        Assert.Contains(Routes, route => route.RoutePattern.RawText == "/v1/cluster");
        Assert.Empty(Routes.Where(route => RuleOf(route) is null).Select(route => $"{route.DisplayName} needs an [Allow(...)]"));
    }

    [Fact]
    public void Of_the_API_only_GetCaller_needs_no_token()
    {
        var open = Routes.Where(route => RuleOf(route) is { WithoutToken: true }).Select(route => route.RoutePattern.RawText!);

        Assert.Equal(
            ["/beamcluster.v1.AccessService/GetCaller", "/v1/caller"],
            open.Where(path => path.Contains("beamcluster.v1", StringComparison.Ordinal) || path.StartsWith("/v1", StringComparison.Ordinal) || path == "/metrics").Order());
    }

    [Fact]
    public void Viewers_may_only_call_what_reads()
    {
        var calls = Routes.Where(route => RuleOf(route)?.Roles.HasFlag(Roles.Viewer) == true)
            .Select(route => route.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method).Where(call => call?.ServiceName.StartsWith("beamcluster", StringComparison.Ordinal) == true);

        Assert.All(calls, call => Assert.Matches("^(Get|List|Watch|Export|Compute)", call!.Name));
    }

    [Fact]
    public async Task Every_route_refuses_whom_its_rule_leaves_out()
    {
        var secrets = new Dictionary<Roles, string>();
        foreach (var role in Roles.Any.ToMessage())
            secrets[RoleMessages.FromMessage([role])] = (await locked.NewTokenAsync(role)).Secret;
        var limitedAdmin = (await locked.NewTokenAsync(V1.Role.Admin, "a")).Secret;

        foreach (var route in Routes)
        {
            if (RuleOf(route) is not { WithoutToken: false } rule)
                continue;
            Assert.Equal((route.DisplayName, "16"), (route.DisplayName, await CodeOfAsync(route, null)));
            Assert.Equal((route.DisplayName, "16"), (route.DisplayName, await CodeOfAsync(route, "bc_unknown")));
            foreach (var (_, secret) in secrets.Where(token => !rule.Roles.HasFlag(token.Key)))
                Assert.Equal((route.DisplayName, "7"), (route.DisplayName, await CodeOfAsync(route, secret)));
            if (!rule.ChecksCells)
                Assert.Equal((route.DisplayName, "7"), (route.DisplayName, await CodeOfAsync(route, limitedAdmin)));
        }
    }

    private static AllowAttribute? RuleOf(RouteEndpoint route) => route.Metadata.GetMetadata<AllowAttribute>();

    [GeneratedRegex(@"\{[^}]*\}")]
    private static partial Regex Parameter();

    private async Task<string> CodeOfAsync(RouteEndpoint route, string? secret)
    {
        var path = Parameter().Replace(route.RoutePattern.RawText!, "a");
        var method = route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods[0] ?? "GET";
        using var request = new HttpRequestMessage(new(method), path) { Content = new ByteArrayContent([]) };
        request.Content.Headers.ContentType = new(path.Contains(".v1", StringComparison.Ordinal) ? "application/grpc-web" : "application/json");
        request.Headers.Authorization = secret is null ? null : new("Bearer", secret);
        using var response = await locked.Server.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        return response.StatusCode switch
        {
            HttpStatusCode.Unauthorized => "16",
            HttpStatusCode.Forbidden => "7",
            _ => response.Headers.TryGetValues("grpc-status", out var codes) ? codes.Single() : response.StatusCode.ToString(),
        };
    }
}
