using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Configuration;

namespace BeamCluster.Gateway.Tests;

public sealed class MetricsTests
{
    [Fact]
    public async Task Work_shows_in_the_status_in_Prometheus_and_at_a_collector()
    {
        var pushed = new TaskCompletionSource();
        var receiver = WebApplication.CreateEmptyBuilder(new());
        receiver.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var collector = receiver.Build();
        collector.Run(async http =>
        {
            using var body = new StreamReader(http.Request.Body, Encoding.Latin1);
            if (http.Request.Path == "/v1/metrics" && (await body.ReadToEndAsync()).Contains("beamcluster.reports.accepted", StringComparison.Ordinal))
                pushed.TrySetResult();
        });
        await collector.StartAsync();
        await using var server = await TestServer.StartAsync(null, builder => builder.Configuration.AddInMemoryCollection(new Dictionary<string, string?>
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.Single(),
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_METRIC_EXPORT_INTERVAL"] = "200",
        }));
        var bench = new CellBench(server.Channel);

        await bench.CreateServingAsync(20);
        await bench.SendAsync([new() { CellId = "unknown", Latitude = 1, Longitude = 1 }]);

        var silo = await Wait.ForAsync(
            async () => (await new V1.ClusterService.ClusterServiceClient(server.Channel).GetClusterStatusAsync(new())).Silos.Single(),
            silo => silo is { SkippedReports.Count: > 0, AcceptedReports: > 0, PublishedRevisions: > 1 });
        Assert.Equal((1, 60, 1), (silo.ActiveCells, silo.AcceptedReports, silo.SkippedReports["unknown_cell"]));
        Assert.True(silo.CellSolves is { Count: > 0, BusySeconds: > 0 });
        var scraped = await server.Http.GetStringAsync("/metrics");
        string[] series =
        [
            "beamcluster_reports_accepted_total", "beamcluster_reports_skipped_total", "beamcluster_solve_duration_seconds_bucket",
            "beamcluster_solver_queue", "beamcluster_weights_age_seconds", "beamcluster_cells_utility", "beamcluster_cells_active",
        ];
        Assert.All(series, name => Assert.Contains($"\n{name}{{", scraped));
        await pushed.Task.WaitAsync(Wait.Deadline);
    }

    [Fact]
    public async Task A_server_whose_database_is_down_stays_live_and_ready_but_says_so()
    {
        await using var postgres = await TestPostgres.StartAsync();
        await using var server = await TestServer.StartAsync(s => s with { Postgres = postgres.ConnectionString, ProbeTimeoutSeconds = 30 });

        await postgres.StopAsync();
        Assert.Equal(("Healthy", "Degraded"), (await server.Http.GetStringAsync("/health/live"), await server.Http.GetStringAsync("/health/ready")));

        await postgres.RestartAsync();
        await Wait.UntilAsync(async () => await server.Http.GetStringAsync("/health/ready") == "Healthy");
    }
}
