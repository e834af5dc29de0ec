using Microsoft.Extensions.DependencyInjection;

namespace BeamCluster.Cluster;

/// <summary>What a silo needs to run and to share solves, studies and plans.</summary>
internal static class BatchServices
{
    public static ISiloBuilder AddBatchWork(this ISiloBuilder silo)
    {
        silo.Services.AddSingleton<ChunkServices>().AddSingleton<RecentJobs>().AddSingleton<ChunkDispatcher>().AddSingleton<BatchSolver>();
        return silo.AddGrainService<ChunkService>();
    }
}
