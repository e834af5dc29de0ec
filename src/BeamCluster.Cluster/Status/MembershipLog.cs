using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace BeamCluster.Cluster;

/// <summary>Logs one line for each silo that joins, leaves or dies.</summary>
internal sealed partial class MembershipLog(IClusterMembershipService membership, ILogger<MembershipLog> log) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var former = membership.CurrentSnapshot;
        await foreach (var current in membership.MembershipUpdates.WithCancellation(stoppingToken))
        {
            foreach (var silo in current.CreateUpdate(former).Changes.Where(silo => silo.Status != SiloStatus.Joining))
                LogChange(silo.SiloAddress.Endpoint, silo.Status);
            former = current;
        }
    }

    [LoggerMessage(LogLevel.Information, "The silo {Silo} is now {Status}.")]
    private partial void LogChange(System.Net.IPEndPoint silo, SiloStatus status);
}
