using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Core.Internal;

namespace BeamCluster.Cluster;

/// <summary>Hands this silo's cells to the silos that have become their homes, a few at a time.</summary>
internal sealed partial class Rebalancer(
    IGrainFactory grains, IClusterMembershipService membership, ILocalSiloDetails self, TimeProvider time, ILogger<Rebalancer> log) : BackgroundService
{
    private const int MostMovedInRound = 200;

    private static readonly TimeSpan Round = TimeSpan.FromSeconds(2);
    private static readonly GrainType Cell = GrainType.Create("cell");

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var rounds = new PeriodicTimer(Round, time);
        MembershipVersion? seen = null, settled = null;
        while (await rounds.WaitForNextTickAsync(stoppingToken))
        {
            // Cells move only once the membership has held for a round, since all silos must agree on their homes.
            var members = membership.CurrentSnapshot;
            if (members.Version == seen && members.Version != settled && await TrySendHomeAsync(members, stoppingToken) == 0)
                settled = members.Version;
            seen = members.Version;
        }
    }

    /// <summary>How many cells were sent, or null if that failed.</summary>
    private async Task<int?> TrySendHomeAsync(ClusterMembershipSnapshot members, CancellationToken stopping)
    {
        var silos = members.Members.Values.Where(silo => silo.Status == SiloStatus.Active).Select(silo => silo.SiloAddress).ToList();
        if (silos.Count < 2)
            return 0;
        try
        {
            var here = await grains.GetGrain<IManagementGrain>(0).GetDetailedGrainStatistics(null, [self.SiloAddress], stopping);
            var strays = here.Select(grain => grain.GrainId)
                .Where(grain => grain.Type == Cell && !HomePlacement.HomeOf(grain, silos).Equals(self.SiloAddress))
                .Take(MostMovedInRound).ToList();
            await Task.WhenAll(strays.Select(cell => grains.GetGrain<IGrainManagementExtension>(cell).MigrateOnIdle(stopping).AsTask()));
            if (strays.Count > 0)
                LogMoved(strays.Count);
            return strays.Count;
        }
        catch (Exception failure) when (!stopping.IsCancellationRequested)
        {
            LogPostponed(failure.Message);
            return null;
        }
    }

    [LoggerMessage(LogLevel.Information, "Handing {Cells} cells to other silos.")]
    private partial void LogMoved(int cells);

    [LoggerMessage(LogLevel.Warning, "Handing cells to other silos is postponed: {Reason}")]
    private partial void LogPostponed(string reason);
}
