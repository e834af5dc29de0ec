using BeamCluster.Cluster;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace BeamCluster.Gateway;

/// <summary>The API's services. They use only grains and the store, since a gateway may have no silo of its own.</summary>
internal static class GatewayServices
{
    public static void AddGatewayServices(this IServiceCollection services)
    {
        services.AddCellAccess().AddSingleton<CatalogEditor>().AddSingleton<RevisionHistory>().AddSingleton<WeightsFeed>();
        services.AddSingleton<ReportIntake>().AddSingleton<ReportCourier>().AddHostedService(s => s.GetRequiredService<ReportCourier>());
        services.AddSingleton<CellService>().AddSingleton<DemandService>().AddSingleton<WeightsService>().AddSingleton<RevisionFloors>();
        services.AddPlanAccess().AddSingleton<BatchClient>().AddSingleton<PlanningLimits>().AddSingleton<PlanSources>().AddSingleton<PlanDesk>();
        services.AddSingleton<BeamFootprints>();
    }

    public static void MapGatewayServices(this IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<CellService>().WithSlashesInCellIds();
        routes.MapGrpcService<DemandService>().WithSlashesInCellIds();
        routes.MapGrpcService<WeightsService>().WithSlashesInCellIds();
        routes.MapGrpcService<PlanningService>();
        routes.MapConsole();
    }
}
