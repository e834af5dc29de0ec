namespace BeamCluster.Cluster;

/// <summary>
/// Rings once, at the earliest time that it has been set for, on the scheduler that made it. Setting it for a later time
/// costs one comparison, so every report may do so.
/// </summary>
internal sealed class CellAlarm : IDisposable
{
    private static readonly TimeSpan LongWait = TimeSpan.FromMinutes(10);

    private readonly TimeProvider clock;
    private readonly Action<TimeSpan> stayFor;
    private readonly ITimer timer;

    /// <param name="ring">What it does.</param>
    /// <param name="stayFor">Asks for the cell to be kept in memory over a long wait.</param>
    /// <param name="clock">The clock.</param>
    public CellAlarm(Action ring, Action<TimeSpan> stayFor, TimeProvider clock)
    {
        (this.stayFor, this.clock) = (stayFor, clock);
        var scheduler = TaskScheduler.Current;
        using (ExecutionContext.SuppressFlow())
        {
            timer = clock.CreateTimer(
                _ => Task.Factory.StartNew(Ring, CancellationToken.None, TaskCreationOptions.None, scheduler),
                null,
                Timeout.InfiniteTimeSpan,
                Timeout.InfiniteTimeSpan);
        }

        void Ring()
        {
            Time = DateTimeOffset.MaxValue;
            if (!IsStopped)
                ring();
        }
    }

    /// <summary>When it will ring, or the greatest time for never.</summary>
    public DateTimeOffset Time { get; private set; } = DateTimeOffset.MaxValue;

    public bool IsStopped { get; private set; }

    public void RingBy(DateTimeOffset time)
    {
        if (time >= Time || IsStopped)
            return;
        Time = time;
        var wait = time - clock.GetUtcNow();
        if (wait > LongWait)
            stayFor(wait);

        // Timers count whole milliseconds, and one that rang early would only have to be set again.
        timer.Change(wait > TimeSpan.Zero ? wait + TimeSpan.FromMilliseconds(2) : TimeSpan.Zero, Timeout.InfiniteTimeSpan);
    }

    public void Dispose()
    {
        IsStopped = true;
        timer.Dispose();
    }
}
