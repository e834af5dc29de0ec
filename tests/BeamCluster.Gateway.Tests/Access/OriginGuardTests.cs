using System.Net;

namespace BeamCluster.Gateway.Tests;

public sealed class OriginGuardTests
{
    [Fact]
    public async Task Only_own_and_listed_hosts_and_origins_are_served()
    {
        await using var server = await TestServer.StartAsync(s => s with { AllowedOrigins = ["https://Planning.example/"], AllowedHosts = ["beams.example"] });
        (string Header, string Value, bool Served)[] cases =
        [
            ("Host", "localhost:5080", true), ("Host", "[::1]:5080", true), ("Host", "beams.example", true),
            ("Host", "other.example", false), ("Host", "localhost.other.example", false),
            ("Origin", $"http://{server.Address.Authority}", true), ("Origin", "https://planning.example", true),
            ("Origin", "http://planning.example", false), ("Origin", "http://127.0.0.1:1", false), ("Origin", "null", false),
        ];

        foreach (var (header, value, served) in cases)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, "/v1/caller") { Headers = { { header, value } } };
            using var response = await server.Http.SendAsync(request);
            Assert.Equal((value, served ? HttpStatusCode.OK : HttpStatusCode.Forbidden), (value, response.StatusCode));
        }

        using var preflight = new HttpRequestMessage(HttpMethod.Options, "/v1/tokens")
        {
            Headers = { { "Origin", "https://planning.example" }, { "Access-Control-Request-Method", "POST" }, { "Access-Control-Request-Headers", "authorization" } },
        };
        using var answer = await server.Http.SendAsync(preflight);
        Assert.Equal(["https://planning.example"], answer.Headers.GetValues("Access-Control-Allow-Origin"));
    }
}
