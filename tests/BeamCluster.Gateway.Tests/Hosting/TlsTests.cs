using System.Security.Cryptography.X509Certificates;
using BeamCluster.Api;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace BeamCluster.Gateway.Tests;

public sealed class TlsTests
{
    [Fact]
    public async Task The_API_is_served_over_TLS_and_not_in_the_clear()
    {
        using var authority = new TestAuthority();
        await using var server = await TestServer.StartAsync(s => s with { Certificate = authority.Certificate, Key = authority.Key });
        var trusted = new X509Certificate2Collection();
        trusted.ImportFromPemFile(authority.Ca);
        using var secure = new BeamClusterClient(server.Address, new() { TrustedAuthorities = trusted });
        using var clear = new BeamClusterClient(new($"http://{server.Address.Authority}"));

        Assert.Single((await new V1.ClusterService.ClusterServiceClient(secure.Invoker).GetClusterStatusAsync(new())).Silos);
        await Assert.ThrowsAsync<RpcException>(async () => await new V1.ClusterService.ClusterServiceClient(clear.Invoker).GetClusterStatusAsync(new()));
    }

    [Fact]
    public async Task A_key_that_is_not_the_certificates_is_named()
    {
        using TestAuthority one = new(), other = new();

        var refusal = await Assert.ThrowsAsync<InvalidInputException>(() => TestServer.StartAsync(s => s with { Certificate = one.Certificate, Key = other.Key }));

        Assert.StartsWith("--certificate is ", refusal.Message);
    }

    [Fact]
    public async Task A_cluster_admits_only_servers_with_a_certificate_of_its_authority()
    {
        await using var postgres = await TestPostgres.StartAsync();
        using TestAuthority ours = new(), theirs = new();
        ServerSettings Member(ServerSettings usual, ServerRole role, TestAuthority? authority) => usual with
        {
            Postgres = postgres.ConnectionString,
            ProbeTimeoutSeconds = 30,
            Role = role,
            ClusterCertificate = authority?.Certificate,
            ClusterKey = authority?.Key,
            ClusterCa = authority?.Ca,
        };
        await using var first = await TestServer.StartAsync(s => Member(s, ServerRole.Silo, ours));
        await using var second = await TestServer.StartAsync(s => Member(s, ServerRole.Silo, ours));
        await using var gateway = await TestServer.StartAsync(s => Member(s, ServerRole.Gateway, ours));

        await Wait.ForAsync(
            async () => await new V1.ClusterService.ClusterServiceClient(gateway.Channel).GetClusterStatusAsync(new()),
            status => status.Silos.Count(silo => silo.State == V1.ServerState.Active) == 2 && status.Gateways.Count == 1);
        Assert.Equal("Healthy", await gateway.Http.GetStringAsync("/health/ready"));
        Assert.Contains("dotnet_gc", await first.Http.GetStringAsync("/metrics"));
        Assert.Equal(System.Net.HttpStatusCode.NotFound, (await first.Http.GetAsync("/v1/cells")).StatusCode);

        // The outsider trusts our silos, so it is they who must refuse.
        await File.AppendAllTextAsync(theirs.Ca, $"\n{await File.ReadAllTextAsync(ours.Ca)}");
        foreach (var outsider in (TestAuthority?[])[theirs, null])
        {
            using var log = new RecordedLog();
            using var giveUp = new CancellationTokenSource();
            var joining = Server.StartAsync(Member(new() { Listen = "127.0.0.1:0" }, ServerRole.Gateway, outsider), builder => builder.Logging.AddProvider(log), giveUp.Token);
            await Wait.UntilAsync(() => joining.IsCompleted || log.ToString().Contains("Waiting for a silo", StringComparison.Ordinal));
            Assert.False(joining.IsCompleted);
            await giveUp.CancelAsync();
            await Assert.ThrowsAnyAsync<Exception>(() => joining);
        }
    }
}
