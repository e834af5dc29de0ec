namespace BeamCluster.Cluster;

/// <summary>
/// A silo's dedicated solver threads. Live work goes before batch work, and among live work whatever has most to gain goes
/// first. Nothing starves.
/// </summary>
internal sealed class SolverPool : IDisposable
{
    /// <summary>The gain of brief work that a caller is waiting for. It passes any backlog.</summary>
    public const double Awaited = 1000;

    /// <summary>Live work with nothing to gain lets more urgent work that arrives this much later go first.</summary>
    public static readonly TimeSpan LongestYield = TimeSpan.FromSeconds(20);

    // While live work never lets up, one piece of batch work still starts this often.
    private static readonly TimeSpan BatchTurn = TimeSpan.FromSeconds(1);

    private readonly PriorityQueue<Work, long> live = new();
    private readonly Queue<Work> batch = new();
    private readonly object gate = new();
    private readonly TimeProvider clock;
    private int liveRunning, batchRunning;
    private long lastBatchStart;
    private bool stopped;

    public SolverPool(ClusterSettings settings, TimeProvider clock)
    {
        (Threads, this.clock) = (settings.SolverThreads, clock);

        // Neither kind may fill the one spare thread, so live work never waits for a long batch chunk to end.
        for (var i = 0; i <= Threads; i++)
            new Thread(Serve) { Name = "Solver", IsBackground = true }.Start();
    }

    /// <summary>Raised on a solver thread after each piece of batch work, with the time that it took.</summary>
    public event Action<TimeSpan>? BatchRan;

    /// <summary>How many pieces of one kind run at once.</summary>
    public int Threads { get; }

    public int LiveQueued { get; private set; }

    public int BatchQueued => batch.Count;

    /// <summary>Runs batch work, in order of arrival. Work that is cancelled while it waits is never run.</summary>
    public async Task<T> RunBatchAsync<T>(Func<T> step, CancellationToken cancellation = default)
    {
        var work = new Work<T>(step);
        lock (gate)
        {
            batch.Enqueue(work);
            Wake(work);
        }

        await using var registration = cancellation.Register(() =>
        {
            lock (gate)
                work.CancelIfWaiting();
        });
        return await work.Result;
    }

    /// <summary>Queues live work, whose gain is from 0 (nothing) to 1 (urgent), or <see cref="Awaited"/>.</summary>
    public Work<T> StartLive<T>(double gain, Func<T> step)
    {
        var work = new Work<T>(step) { Arrival = clock.GetTimestamp(), Gain = -1 };
        lock (gate)
        {
            LiveQueued++;
            Raise(work, gain);
            Wake(work);
        }

        return work;
    }

    /// <summary>Moves waiting live work forward, since it now has more to gain.</summary>
    public void Raise(Work work, double gain)
    {
        lock (gate)
        {
            // Each raise leaves a dead entry in the queue, so small ones are not worth it.
            if (work.Taken || gain < work.Gain + 0.05)
                return;
            work.Gain = gain;
            live.Enqueue(work, work.Arrival + (long)((1 - gain) * LongestYield.TotalSeconds * clock.TimestampFrequency));
        }
    }

    /// <summary>Cancels what waits. What runs ends in its own time.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            stopped = true;
            foreach (var work in live.UnorderedItems.Select(item => item.Element).Concat(batch))
                work.CancelIfWaiting();
            Monitor.PulseAll(gate);
        }
    }

    private void Wake(Work work)
    {
        if (stopped)
            work.CancelIfWaiting();
        Monitor.Pulse(gate);
    }

    private void Serve()
    {
        while (Take(out var isLive) is { } work)
        {
            var began = clock.GetTimestamp();
            work.Run();
            if (!isLive)
                BatchRan?.Invoke(clock.GetElapsedTime(began));
            lock (gate)
            {
                if (isLive)
                    liveRunning--;
                else
                    batchRunning--;

                // This thread may turn to the other kind, and leave room for one that waits.
                Monitor.Pulse(gate);
            }
        }
    }

    private Work? Take(out bool isLive)
    {
        lock (gate)
        {
            while (!stopped)
            {
                var batchIsOwed = clock.GetElapsedTime(lastBatchStart) > BatchTurn;
                var mayRunBatch = batch.Count > 0 && batchRunning < Threads && (LiveQueued == 0 || batchIsOwed);
                isLive = LiveQueued > 0 && liveRunning < Threads && !(mayRunBatch && batchRunning == 0 && liveRunning > 0);
                if (!isLive && !mayRunBatch)
                {
                    Monitor.Wait(gate);
                    continue;
                }

                var work = isLive ? live.Dequeue() : batch.Dequeue();
                if (work.Taken)
                    continue;
                work.Taken = true;
                if (isLive)
                    (liveRunning, LiveQueued) = (liveRunning + 1, LiveQueued - 1);
                else
                    (batchRunning, lastBatchStart) = (batchRunning + 1, clock.GetTimestamp());
                if (LiveQueued == 0)
                    live.Clear();
                Monitor.Pulse(gate);
                return work;
            }

            isLive = false;
            return null;
        }
    }

    /// <summary>One queued piece of work. The pool's lock guards it.</summary>
    internal abstract class Work
    {
        public long Arrival { get; init; }

        public double Gain { get; set; }

        public bool Taken { get; set; }

        public abstract void Run();

        public abstract void CancelIfWaiting();
    }

    internal sealed class Work<T>(Func<T> step) : Work
    {
        private readonly TaskCompletionSource<T> done = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task<T> Result => done.Task;

        public override void Run()
        {
            try
            {
                done.SetResult(step());
            }
            catch (Exception failure)
            {
                done.SetException(failure);
            }
        }

        public override void CancelIfWaiting()
        {
            if (!Taken)
                done.SetCanceled();
            Taken = true;
        }
    }
}
