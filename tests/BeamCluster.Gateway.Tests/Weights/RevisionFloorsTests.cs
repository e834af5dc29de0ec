namespace BeamCluster.Gateway.Tests;

public sealed class RevisionFloorsTests
{
    [Fact]
    public async Task An_activation_that_is_behind_catches_up_or_is_not_served()
    {
        var floors = new RevisionFloors();
        async Task<long> ReadAsync(string cellId, long held, long stored) => (await floors.ReadAsync(
            cellId, 0, _ => Task.FromResult(new V1.Weights { Revision = held }), _ => Task.FromResult(held = stored))).Revision;

        Assert.Equal(5, await ReadAsync("a", held: 5, stored: 6));
        Assert.Equal(6, await ReadAsync("a", held: 4, stored: 6));
        await Assert.ThrowsAsync<TimeoutException>(() => ReadAsync("a", held: 5, stored: 5));
        Assert.Equal(1, await ReadAsync("b", held: 1, stored: 2));
    }
}
