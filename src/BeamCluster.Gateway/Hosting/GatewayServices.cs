using BeamCluster.Cluster;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace BeamCluster.Gateway;

/// <summary>The API's services. They reach the cluster through grains only, since a gateway may have no silo of its own.</summary>
internal static class GatewayServices
{
    public static void AddGatewayServices(this IServiceCollection services)
    {
        services.AddSingleton<BatchClient>().AddSingleton<PlanningLimits>();
    }

    public static void MapGatewayServices(this IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<PlanningService>();
    }
}
