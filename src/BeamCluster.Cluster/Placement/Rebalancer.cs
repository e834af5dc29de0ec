using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Core.Internal;

namespace BeamCluster.Cluster;

/// <summary>
/// After silos have come or gone, hands this one's cells to their new homes, a few at a time, and then has those that stay
/// check that they hold their newest revision.
/// </summary>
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
            if (members.Version == seen && members.Version != settled && await TrySettleAsync(members, stoppingToken))
                settled = members.Version;
            seen = members.Version;
        }
    }

    /// <summary>Sends some cells home, and says whether there is nothing more to do.</summary>
    private async Task<bool> TrySettleAsync(ClusterMembershipSnapshot members, CancellationToken stopping)
    {
        var silos = members.Members.Values.Where(silo => silo.Status == SiloStatus.Active).Select(silo => silo.SiloAddress).ToList();
        if (!silos.Contains(self.SiloAddress))
            return true;
        try
        {
            var here = await grains.GetGrain<IManagementGrain>(0).GetDetailedGrainStatistics(null, [self.SiloAddress], stopping);
            var cells = here.Select(grain => grain.GrainId).Where(grain => grain.Type == Cell).ToList();
            var strays = cells.Where(cell => !HomePlacement.HomeOf(cell, silos).Equals(self.SiloAddress)).Take(MostMovedInRound).ToList();
            if (strays.Count > 0)
            {
                await Task.WhenAll(strays.Select(cell => grains.GetGrain<IGrainManagementExtension>(cell).MigrateOnIdle(stopping).AsTask()));
                LogMoved(strays.Count);
                return false;
            }

            var few = new ParallelOptions { MaxDegreeOfParallelism = 2, CancellationToken = stopping };
            await Parallel.ForEachAsync(cells, few, async (cell, _) => await grains.GetGrain<ICellGrain>(cell).RecheckAsync());
            return true;
        }
        catch (Exception failure) when (!stopping.IsCancellationRequested)
        {
            LogPostponed(failure.Message);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Information, "Handing {Cells} cells to other silos.")]
    private partial void LogMoved(int cells);

    [LoggerMessage(LogLevel.Warning, "Handing cells to other silos is postponed: {Reason}")]
    private partial void LogPostponed(string reason);
}
