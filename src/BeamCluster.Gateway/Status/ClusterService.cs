using BeamCluster.Cluster;
using Grpc.Core;

namespace BeamCluster.Gateway;

internal sealed class ClusterService(IGrainFactory grains) : V1.ClusterService.ClusterServiceBase
{
    [Allow(Roles.Readers)]
    public override Task<V1.GetClusterStatusResponse> GetClusterStatus(V1.GetClusterStatusRequest request, ServerCallContext context) =>
        grains.GetGrain<IClusterStatusGrain>(0).ReadAsync();
}
