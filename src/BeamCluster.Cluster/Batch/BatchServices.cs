using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace BeamCluster.Cluster;

/// <summary>What a silo needs to run and to share solves, studies and plans.</summary>
internal static class BatchServices
{
    public static ISiloBuilder AddBatchWork(this ISiloBuilder silo)
    {
        silo.Services.AddSingleton<ChunkServices>().AddSingleton<RecentJobs>().AddSingleton<ChunkDispatcher>().AddSingleton<BatchSolver>();
        silo.Services.AddPlanAccess().AddSingleton<CoverageMaps>().AddSingleton<NetworkWatch>().AddSingleton<PlanSearch>()
            .AddHostedService<PlanKeeper>();

        // A silo that holds no cell yet must count its batch work too.
        silo.AddStartupTask(
            (services, _) => Task.FromResult(services.GetRequiredService<CellMetrics>()), ServiceLifecycleStage.RuntimeInitialize);
        return silo.AddGrainService<ChunkService>();
    }

    /// <summary>What silos and gateways alike need for plans and maps.</summary>
    public static IServiceCollection AddPlanAccess(this IServiceCollection services)
    {
        services.TryAddSingleton<PlanStore>();
        services.TryAddSingleton<PlanRollouts>();
        services.TryAddSingleton<LiveNetwork>();
        return services;
    }
}
