using System.Net;
using Grpc.Health.V1;

namespace BeamCluster.Gateway.Tests;

public sealed class SharedPortTests
{
    [Fact]
    public async Task One_port_serves_grpc_and_plain_http_over_a_restart()
    {
        await using var server = await TestServer.StartAsync();
        await server.RestartAsync();

        var health = await new Health.HealthClient(server.Channel).CheckAsync(new());
        using var page = await server.Http.GetAsync("/health/live");

        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, health.Status);
        Assert.Equal((HttpStatusCode.OK, HttpVersion.Version11), (page.StatusCode, page.Version));
    }
}
