using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace BeamCluster.Cluster;

/// <summary>What runs inside a silo.</summary>
internal static class SiloServices
{
    public static ISiloBuilder AddSiloServices(this ISiloBuilder silo)
    {
        silo.Services.AddCellAccess().AddSingleton<CellMetrics>().AddSingleton<CellSurroundings>();
        silo.Services.AddSingleton<SolverPool>();
        return silo.AddBatchWork();
    }

    /// <summary>What silos and gateways alike need to find and call cells.</summary>
    public static IServiceCollection AddCellAccess(this IServiceCollection services)
    {
        services.TryAddSingleton<CellCatalog>();
        services.TryAddSingleton<CellGrains>();
        return services.AddHostedService(s => s.GetRequiredService<CellCatalog>());
    }
}
