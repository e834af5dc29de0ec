using Microsoft.Extensions.DependencyInjection;

namespace BeamCluster.Cluster;

/// <summary>What runs inside a silo.</summary>
internal static class SiloServices
{
    public static ISiloBuilder AddSiloServices(this ISiloBuilder silo, ClusterSettings settings)
    {
        _ = settings;
        silo.Services.AddSingleton<SolverPool>();
        ProtobufCodec.AddTo(silo.Services);
        return silo.AddBatchWork();
    }
}
