using System.Threading.Channels;

namespace BeamCluster.Cluster;

/// <summary>
/// The chunks of one job that wait, and the results so far. A chunk may be run twice; its first result counts. Thread-safe.
/// </summary>
internal sealed class ChunkQueue<T>
    where T : class
{
    private static readonly TimeSpan LeastPatience = TimeSpan.FromSeconds(1);

    private readonly Channel<int> waiting = Channel.CreateUnbounded<int>();
    private readonly TaskCompletionSource<T?[]> all = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Dictionary<int, long> sentAway = [];
    private readonly Lock gate = new();
    private readonly Chunks<T> chunks;
    private readonly TimeProvider clock;
    private readonly T?[] results;
    private readonly bool[] finished;
    private int finishedCount;
    private TimeSpan slowest;

    public ChunkQueue(Chunks<T> chunks, TimeProvider clock)
    {
        (this.chunks, this.clock) = (chunks, clock);
        (results, finished) = (new T?[chunks.Count], new bool[chunks.Count]);
        for (var chunk = 0; chunk < chunks.Count; chunk++)
            waiting.Writer.TryWrite(chunk);
    }

    /// <summary>The results in chunk order, once there are all.</summary>
    public Task<T?[]> Results => all.Task;

    public int Waiting => waiting.Reader.Count;

    public ValueTask<bool> WaitAsync(CancellationToken cancellation) => waiting.Reader.WaitToReadAsync(cancellation);

    /// <summary>Takes a chunk, to run here or to send away, and notes when.</summary>
    public bool TryTake(bool toSendAway, out (int Chunk, long Time) taken)
    {
        while (waiting.Reader.TryRead(out var chunk))
        {
            taken = (chunk, clock.GetTimestamp());
            if (chunk > 0 && chunks.OutOfTime())
                Finish(taken, null);
            lock (gate)
            {
                if (finished[chunk])
                    continue;
                if (toSendAway)
                    sentAway[chunk] = taken.Time;
                return true;
            }
        }

        taken = default;
        return false;
    }

    public void Finish((int Chunk, long Time) taken, T? result)
    {
        lock (gate)
        {
            if (finished[taken.Chunk])
                return;
            (finished[taken.Chunk], results[taken.Chunk]) = (true, result);
            sentAway.Remove(taken.Chunk);
            slowest = clock.GetElapsedTime(taken.Time) is var took && took > slowest ? took : slowest;
            finishedCount++;
            chunks.Progress?.Invoke((double)finishedCount / chunks.Count);
            if (finishedCount == chunks.Count)
                all.TrySetResult(results);
        }
    }

    public void Fail(Exception failure) => all.TrySetException(failure);

    /// <summary>Queues a chunk that was sent away again.</summary>
    public void Recall(int chunk)
    {
        lock (gate)
        {
            if (sentAway.Remove(chunk))
                waiting.Writer.TryWrite(chunk);
        }
    }

    /// <summary>
    /// Once threads have nothing else to do, they redo what is long overdue: its silo is dead, frozen or busy with live cells.
    /// </summary>
    public void RecallOverdue()
    {
        lock (gate)
        {
            var overdue = sentAway.Where(sent => clock.GetElapsedTime(sent.Value) > LeastPatience + 2 * slowest);
            foreach (var (chunk, _) in Waiting == 0 ? overdue.ToArray() : [])
                Recall(chunk);
        }
    }
}
