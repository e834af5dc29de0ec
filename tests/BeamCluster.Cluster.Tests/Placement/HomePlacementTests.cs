using System.Net;

namespace BeamCluster.Cluster.Tests;

public sealed class HomePlacementTests
{
    [Fact]
    public void A_new_silo_takes_its_even_share_and_no_other_cell_moves()
    {
        var silos = Enumerable.Range(0, 5).Select(n => SiloAddress.New(IPAddress.Loopback, 11111 + n, 1)).ToArray();
        var homes = Enumerable.Range(0, 10_000).Select(n => GrainId.Create("cell", $"site-{n}"))
            .Select(cell => (Before: HomePlacement.HomeOf(cell, silos[..4]), After: HomePlacement.HomeOf(cell, silos.Reverse()))).ToList();

        Assert.All(homes, home => Assert.True(home.After.Equals(home.Before) || home.After.Equals(silos[4])));
        Assert.All(silos, silo => Assert.InRange(homes.Count(home => home.After.Equals(silo)), 1850, 2150));
    }
}
