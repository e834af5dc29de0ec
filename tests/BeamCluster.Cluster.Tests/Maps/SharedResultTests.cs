namespace BeamCluster.Cluster.Tests;

public sealed class SharedResultTests
{
    private readonly SteppedClock clock = new();
    private int made;

    [Fact]
    public async Task A_quick_result_is_reused_until_it_is_old_or_its_source_changes()
    {
        var shared = new SharedResult<int>(TimeSpan.FromSeconds(1), clock);
        Assert.Equal(1, await shared.GetAsync(1, () => Make(seconds: 0.01)));
        Assert.Equal(1, await shared.GetAsync(1, () => Make(seconds: 0.01)));
        Assert.Equal(2, await shared.GetAsync(2, () => Make(seconds: 0.01)));
        clock.Pass(1.1);
        await Assert.ThrowsAsync<TimeoutException>(() => shared.GetAsync(2, () => throw new TimeoutException()));
        Assert.Equal(3, await shared.GetAsync(2, () => Make(seconds: 0.01)));
    }

    [Fact]
    public async Task A_slow_result_lasts_ten_times_its_cost_and_is_served_while_it_is_remade()
    {
        var shared = new SharedResult<int>(TimeSpan.FromSeconds(1), clock);
        await shared.GetAsync(1, () => Make(seconds: 5));
        clock.Pass(49);
        Assert.Equal(1, await shared.GetAsync(2, () => Make(seconds: 5)));

        clock.Pass(2);
        var next = new TaskCompletionSource<int>();
        Assert.Equal(1, await shared.GetAsync(2, () => next.Task));
        Assert.Equal(1, await shared.GetAsync(2, () => Make(seconds: 5)));
        next.SetResult(7);
        await Wait.ForAsync(() => shared.GetAsync(2, () => Make(seconds: 5)), value => value == 7);
        Assert.Equal(1, made);
    }

    private Task<int> Make(double seconds)
    {
        clock.Pass(seconds);
        return Task.FromResult(++made);
    }

    private sealed class SteppedClock : TimeProvider
    {
        private long now;

        public void Pass(double seconds) => Interlocked.Add(ref now, (long)(seconds * TimestampFrequency));

        public override long GetTimestamp() => Interlocked.Read(ref now);
    }
}
