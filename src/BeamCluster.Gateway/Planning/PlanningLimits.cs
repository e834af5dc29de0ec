using System.Threading.RateLimiting;
using Grpc.Core;

namespace BeamCluster.Gateway;

/// <summary>Bounds the planning calls that one server has in hand, by what each may cost in memory and time.</summary>
internal sealed class PlanningLimits : IDisposable
{
    public const int Capacity = 64;
    public const int StudyCost = 8;
    public const int MapCost = 4;
    public const int WholePlanCost = 16;

    private readonly ConcurrencyLimiter limiter = new(new() { PermitLimit = Capacity, QueueLimit = 0 });

    /// <summary>1 for a usual problem, and half the capacity for the largest.</summary>
    public static int CostOf(int antennas, int hotspots) => 1 + (antennas * hotspots - 1) / 131_072;

    public static int CostOfReading(V1.PlanJob plan) => Math.Min(1 + plan.CellCount / 500 + plan.HotspotCount / 25_000, WholePlanCost);

    public IDisposable Admit(int cost)
    {
        var lease = limiter.AttemptAcquire(cost);
        return lease.IsAcquired
            ? lease
            : throw new RpcException(new(StatusCode.ResourceExhausted,
                $"This call counts as {cost} of the {Capacity} planning calls that a server takes at once, and too many are running. Call again later."));
    }

    public void Dispose() => limiter.Dispose();
}
