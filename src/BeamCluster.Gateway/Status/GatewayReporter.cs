using System.Net;
using BeamCluster.Cluster;
using Microsoft.Extensions.Hosting;

namespace BeamCluster.Gateway;

/// <summary>Keeps a gateway without a silo in the cluster's status.</summary>
internal sealed class GatewayReporter(IGrainFactory grains, WorkTally tally, ApiPort port, TimeProvider time) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var seconds = new PeriodicTimer(TimeSpan.FromSeconds(1), time);
        while (await seconds.WaitForNextTickAsync(stoppingToken))
        {
            // The next report makes up for one that is lost.
            await ReportAsync().WaitAsync(stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ReportAsync() =>
        await grains.GetGrain<IClusterStatusGrain>(0).ReportGatewayAsync(tally.Read($"{Dns.GetHostName()}:{port.EndPoint.Port}", solverThreads: 0));
}
