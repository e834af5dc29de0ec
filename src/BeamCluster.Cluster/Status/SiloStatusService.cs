using Microsoft.Extensions.Logging;
using Orleans.Runtime.Services;
using Orleans.Services;

namespace BeamCluster.Cluster;

[Alias("SiloStatus")]
internal interface ISiloStatusService : IGrainService
{
    [Alias("Read")]
    [ResponseTimeout("00:00:02")]
    Task<V1.ServerStatus> ReadAsync();
}

/// <summary>Answers for the silo that it runs in.</summary>
internal sealed class SiloStatusService(GrainId id, Silo silo, ILoggerFactory logs, WorkTally tally, ILocalSiloDetails self, ClusterSettings settings)
    : GrainService(id, silo, logs), ISiloStatusService
{
    public Task<V1.ServerStatus> ReadAsync() => Task.FromResult(tally.Read(self.SiloAddress.Endpoint.ToString(), settings.SolverThreads));
}

internal sealed class SiloStatusClient(IServiceProvider services) : GrainServiceClient<ISiloStatusService>(services)
{
    public Task<V1.ServerStatus> ReadAsync(SiloAddress silo) => GetGrainService(silo).ReadAsync();
}
