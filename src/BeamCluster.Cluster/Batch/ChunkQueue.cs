using System.Threading.Channels;

namespace BeamCluster.Cluster;

/// <summary>The chunks of one job that wait, and the results so far. Thread-safe.</summary>
internal sealed class ChunkQueue<T>
    where T : class
{
    private readonly Channel<int> waiting = Channel.CreateUnbounded<int>();
    private readonly Chunks<T> chunks;
    private int finished;

    public ChunkQueue(Chunks<T> chunks)
    {
        this.chunks = chunks;
        Results = new T?[chunks.Count];
        for (var chunk = 0; chunk < chunks.Count; chunk++)
            GiveBack(chunk);
    }

    public T?[] Results { get; }

    public int Waiting => waiting.Reader.Count;

    /// <summary>False once every chunk is finished.</summary>
    public ValueTask<bool> WaitAsync(CancellationToken cancellation) => waiting.Reader.WaitToReadAsync(cancellation);

    public bool TryTake(out int chunk)
    {
        while (waiting.Reader.TryRead(out chunk))
        {
            if (chunk == 0 || !chunks.OutOfTime())
                return true;
            Finish(chunk, null);
        }

        return false;
    }

    public void GiveBack(int chunk) => waiting.Writer.TryWrite(chunk);

    public void Finish(int chunk, T? result)
    {
        Results[chunk] = result;
        var count = Interlocked.Increment(ref finished);
        chunks.Progress?.Invoke((double)count / chunks.Count);
        if (count == chunks.Count)
            waiting.Writer.TryComplete();
    }

    /// <summary>Drops what waits, so that one failure ends all lanes.</summary>
    public void Close()
    {
        waiting.Writer.TryComplete();
        while (waiting.Reader.TryRead(out _))
        {
        }
    }
}
