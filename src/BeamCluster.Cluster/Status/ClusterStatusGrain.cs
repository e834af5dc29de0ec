using Google.Protobuf.WellKnownTypes;
using Orleans.Concurrency;

namespace BeamCluster.Cluster;

/// <summary>The cluster's status. There is one, with key 0.</summary>
[Alias("ClusterStatus")]
internal interface IClusterStatusGrain : IGrainWithIntegerKey
{
    [Alias("Read")]
    Task<V1.GetClusterStatusResponse> ReadAsync();

    /// <summary>Gateways are no members of the cluster and cannot be asked, so each tells its own status every second.</summary>
    [Alias("Report")]
    Task ReportGatewayAsync(V1.ServerStatus gateway);
}

[Reentrant]
[GrainType("cluster-status")]
internal sealed class ClusterStatusGrain(IClusterMembershipService membership, SiloStatusClient silos, ClusterSettings settings, TimeProvider time)
    : Grain, IClusterStatusGrain
{
    private static readonly TimeSpan ForgetGatewayAfter = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, (V1.ServerStatus Status, long Heard)> gateways = [];

    public async Task<V1.GetClusterStatusResponse> ReadAsync()
    {
        var members = await Task.WhenAll(membership.CurrentSnapshot.Members.Values.Where(silo => silo.Status != SiloStatus.Dead).Select(StatusOfAsync));
        ForgetSilentGateways();
        return new()
        {
            Silos = { members.OrderBy(silo => silo.Name, StringComparer.Ordinal) },
            Gateways = { gateways.Values.Select(gateway => gateway.Status).OrderBy(gateway => gateway.Name, StringComparer.Ordinal) },
            Store = settings.Postgres is null ? V1.StoreKind.Sqlite : V1.StoreKind.Postgres,
            ReadTime = time.GetUtcNow().ToTimestamp(),
        };
    }

    public Task ReportGatewayAsync(V1.ServerStatus gateway)
    {
        ForgetSilentGateways();
        gateways[gateway.Name] = (gateway, time.GetTimestamp());
        return Task.CompletedTask;
    }

    private void ForgetSilentGateways()
    {
        foreach (var (name, (_, heard)) in gateways)
        {
            if (time.GetElapsedTime(heard) > ForgetGatewayAfter)
                gateways.Remove(name);
        }
    }

    private async Task<V1.ServerStatus> StatusOfAsync(ClusterMember silo)
    {
        var name = silo.SiloAddress.Endpoint.ToString();
        if (silo.Status != SiloStatus.Active)
            return new() { Name = name, State = silo.Status.IsTerminating() ? V1.ServerState.Leaving : V1.ServerState.Joining };
        try
        {
            var status = await silos.ReadAsync(silo.SiloAddress);
            if (settings.Postgres is null)
                status.Name = "embedded";
            return status;
        }
        catch (Exception silence) when (silence is OrleansException or TimeoutException)
        {
            return new() { Name = name, State = V1.ServerState.Unreachable };
        }
    }
}
