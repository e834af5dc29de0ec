using BeamCluster.Cluster;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace BeamCluster.Gateway;

/// <summary>Liveness says that the process answers. Readiness says that it can reach cells.</summary>
internal static class HealthRoutes
{
    public static void AddHealth(this IServiceCollection services) =>
        services.AddSingleton<Readiness>().AddGrpcHealthChecks().AddCheck<Readiness>("ready");

    public static void MapHealth(this IEndpointRouteBuilder routes)
    {
        routes.MapHealthChecks("/health/live", new() { Predicate = _ => false }).WithMetadata(AllowAttribute.Anyone);
        routes.MapHealthChecks("/health/ready").WithMetadata(AllowAttribute.Anyone);
        routes.MapGrpcHealthChecksService().WithMetadata(AllowAttribute.Anyone);
    }

    private sealed class Readiness(ClusterLink cluster, IStore store, IHostApplicationLifetime lifetime) : IHealthCheck
    {
        private Task? storeProbe;

        public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            if (!cluster.IsUp || lifetime.ApplicationStopping.IsCancellationRequested)
                return HealthCheckResult.Unhealthy();
            try
            {
                // Anyone may ask, so callers share one read.
                var probe = storeProbe is { IsCompleted: false } running
                    ? running
                    : storeProbe = store.ReadAsync(new("health", "probe"), CancellationToken.None);
                await probe.WaitAsync(TimeSpan.FromSeconds(1), cancellationToken);
                return HealthCheckResult.Healthy();
            }
            catch (Exception outage) when (outage is StoreUnavailableException or TimeoutException)
            {
                // Still ready: cells go on serving their weights, and all servers would leave the load balancer at once.
                return HealthCheckResult.Degraded();
            }
        }
    }
}
