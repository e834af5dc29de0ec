using Microsoft.Extensions.Hosting;

namespace BeamCluster.Cluster;

/// <summary>
/// Tends every plan that has work to do, from every silo. That keeps its grain alive, starts it when its turn comes, and
/// revives it on another silo when its own has died.
/// </summary>
internal sealed class PlanKeeper(PlanStore plans, IGrainFactory grains, TimeProvider clock) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            // Whatever fails here, a store or a silo, is tried again at the next tick.
            await TendAllAsync().WaitAsync(stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task TendAllAsync()
    {
        var due = (await plans.SearchingAsync()).Concat(await plans.RollingOutAsync());
        await Task.WhenAll(due.Select(planId => grains.GetGrain<IPlanGrain>(planId).TendAsync()));
    }
}
