using System.Collections.Concurrent;

namespace BeamCluster.Cluster.Tests;

public sealed class SolverPoolTests : IDisposable
{
    private readonly SteppedClock clock = new();
    private readonly ConcurrentQueue<string> ran = [];
    private readonly ManualResetEventSlim release = new();
    private readonly SolverPool pool;

    public SolverPoolTests() => pool = new(new() { SolverThreads = 1 }, clock);

    public void Dispose()
    {
        release.Set();
        pool.Dispose();
    }

    [Fact]
    public async Task What_has_most_to_gain_goes_first_but_nothing_waits_for_ever()
    {
        await OccupyAsync(block => pool.StartLive(1, block));
        var old = Live("old and slight", 0);
        clock.Ticks += SolverPool.LongestYield.Ticks + 1;
        SolverPool.Work<bool>[] works = [old, Live("slight", 0.1), Live("raised", 0.1), Live("urgent", 1), Live("middling", 0.5)];
        pool.Raise(works[2], 0.8);
        Live("awaited", SolverPool.Awaited);
        release.Set();
        await Task.WhenAll(works.Select(work => work.Result)).WaitAsync(Wait.Deadline);

        Assert.Equal(["awaited", "old and slight", "urgent", "raised", "middling", "slight"], ran);
    }

    [Fact]
    public async Task Live_work_does_not_wait_for_a_long_batch_chunk()
    {
        await OccupyAsync(block => pool.RunBatchAsync(block));
        var next = pool.RunBatchAsync(() => Note("batch"));
        await Live("live", 0).Result.WaitAsync(Wait.Deadline);
        release.Set();
        await next.WaitAsync(Wait.Deadline);

        Assert.Equal(["live", "batch"], ran);
    }

    [Fact]
    public async Task Batch_work_yields_to_a_live_queue_until_its_turn_comes()
    {
        await OccupyAsync(block => pool.StartLive(1, block));
        Live("live", 1);
        var first = pool.RunBatchAsync(() => Note("first"));
        Assert.Equal((1, 1), (pool.LiveQueued, pool.BatchQueued));

        clock.Ticks += TimeSpan.FromSeconds(2).Ticks;
        Live("later live", 1);
        await first.WaitAsync(Wait.Deadline);
        Assert.Equal(["first"], ran);
    }

    [Fact]
    public async Task Cancelled_work_never_runs_and_a_failure_reaches_its_caller()
    {
        await OccupyAsync(block => pool.RunBatchAsync(block));
        using var cancellation = new CancellationTokenSource();
        var cancelled = pool.RunBatchAsync(() => Note("cancelled"), cancellation.Token);
        var failing = pool.RunBatchAsync<bool>(() => throw new FormatException());
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled);
        release.Set();

        await Assert.ThrowsAsync<FormatException>(() => failing);
        Assert.Empty(ran);
    }

    private bool Note(string name)
    {
        ran.Enqueue(name);
        return true;
    }

    private SolverPool.Work<bool> Live(string name, double gain) => pool.StartLive(gain, () => Note(name));

    private Task OccupyAsync(Func<Func<bool>, object> start)
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        start(() => started.TrySetResult() && release.Wait(Wait.Deadline));
        return started.Task.WaitAsync(Wait.Deadline);
    }

    private sealed class SteppedClock : TimeProvider
    {
        public long Ticks { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Ticks;
    }
}
