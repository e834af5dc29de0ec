using Orleans.Runtime.Placement;

namespace BeamCluster.Cluster;

/// <summary>
/// Gives each grain a home by rendezvous hashing: the silo with the highest hash of the pair. That spreads a burst evenly,
/// all silos agree on it without talking, and a silo that joins or leaves changes the home of its own share only.
/// </summary>
[GenerateSerializer]
[Immutable]
[Alias("HomePlacement")]
internal sealed class HomePlacement : PlacementStrategy
{
    public static SiloAddress HomeOf(GrainId grain, IEnumerable<SiloAddress> silos) =>
        silos.MaxBy(silo => Mix(((ulong)grain.GetUniformHashCode() << 32) | (uint)silo.GetConsistentHashCode()))!;

    // SplitMix64's finalizer.
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        return bits ^ (bits >> 31);
    }

    internal sealed class Director : IPlacementDirector
    {
        public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context) =>
            Task.FromResult(HomeOf(target.GrainIdentity, context.GetCompatibleSilos(target)));
    }
}
