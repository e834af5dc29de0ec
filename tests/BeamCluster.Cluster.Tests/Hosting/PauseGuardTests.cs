namespace BeamCluster.Cluster.Tests;

public sealed class PauseGuardTests
{
    [Fact]
    public async Task Only_a_pause_makes_it_ask_and_death_is_for_good()
    {
        var (clock, dead) = (new StoppedClock(), true);
        using var guard = new PauseGuard(() => Task.FromResult(dead), TimeSpan.FromHours(1), clock);
        Assert.False(await guard.WasDeclaredDeadAsync());

        clock.Hours += 2;
        Assert.True(await guard.WasDeclaredDeadAsync());

        (clock.Hours, dead) = (clock.Hours + 2, false);
        Assert.True(await guard.WasDeclaredDeadAsync());
    }

    [Fact]
    public async Task Cells_go_on_when_the_database_cannot_be_asked()
    {
        var clock = new StoppedClock();
        using var guard = new PauseGuard(() => throw new Npgsql.NpgsqlException(), TimeSpan.FromHours(1), clock);

        clock.Hours += 2;

        Assert.False(await guard.WasDeclaredDeadAsync());
    }

    private sealed class StoppedClock : TimeProvider
    {
        public int Hours { get; set; }

        public override long GetTimestamp() => Hours * 3600 * TimestampFrequency;
    }
}
