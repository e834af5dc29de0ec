using Microsoft.Extensions.Logging;

namespace BeamCluster.Cluster;

/// <summary>Chunks that give the same result wherever they run.</summary>
/// <param name="Count">How many. At least one.</param>
/// <param name="RunHere">Runs one on the calling thread.</param>
/// <param name="RunThere">Runs one on another silo.</param>
internal sealed record Chunks<T>(
    int Count, Func<int, CancellationToken, T> RunHere, Func<IChunkService, int, CancellationToken, Task<T>> RunThere)
    where T : class
{
    /// <summary>Once it is true, chunks that have not started are left out. The first always runs.</summary>
    public Func<bool> OutOfTime { get; init; } = () => false;

    /// <summary>Told the share that is done, from any thread.</summary>
    public Action<double>? Progress { get; init; }
}

/// <summary>
/// Spreads chunks over the solver threads of all silos. Each thread takes the next chunk when it is free, so fast silos do
/// more. A chunk that fails or lingers elsewhere goes back into the queue.
/// </summary>
internal sealed partial class ChunkDispatcher(
    SolverPool pool, ChunkServices services, IClusterMembershipService membership, ILocalSiloDetails self, TimeProvider clock,
    ILogger<ChunkDispatcher> log)
{
    // Work that is over by then stays local, since remote calls would cost more than they save.
    private static readonly TimeSpan LocalHeadStart = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan LookForSilosEvery = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RestAfterFailure = TimeSpan.FromSeconds(1);

    /// <summary>Gives the results in chunk order, with null for those that were left out.</summary>
    public async Task<T?[]> RunAsync<T>(Chunks<T> chunks, CancellationToken cancellation)
        where T : class
    {
        var queue = new ChunkQueue<T>(chunks, clock);
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            for (var lane = 0; lane < Math.Min(pool.Threads, chunks.Count); lane++)
                _ = WorkHereAsync(chunks, queue, ended.Token);

            var helpers = new Dictionary<SiloAddress, Task>();
            var pause = LocalHeadStart;
            while (await Task.WhenAny(queue.Results, Task.Delay(pause, clock, ended.Token)) != queue.Results)
            {
                pause = LookForSilosEvery;
                cancellation.ThrowIfCancellationRequested();
                queue.RecallOverdue();
                foreach (var (silo, member) in membership.CurrentSnapshot.Members)
                {
                    var idle = helpers.GetValueOrDefault(silo) is null or { IsCompleted: true };
                    if (idle && queue.Waiting > 0 && member.Status == SiloStatus.Active && !silo.Equals(self.SiloAddress))
                        helpers[silo] = WorkThereAsync(silo, chunks, queue, ended.Token);
                }
            }

            return await queue.Results;
        }
        finally
        {
            await ended.CancelAsync();
        }
    }

    private async Task WorkHereAsync<T>(Chunks<T> chunks, ChunkQueue<T> queue, CancellationToken cancellation)
        where T : class
    {
        try
        {
            while (await queue.WaitAsync(cancellation))
                await pool.RunBatchAsync(RunNext, cancellation);
        }
        catch (Exception failure)
        {
            queue.Fail(failure);
        }

        // The chunk is taken only once a thread is free, so none is held up by this silo's other work.
        bool RunNext()
        {
            if (!queue.TryTake(toSendAway: false, out var taken))
                return false;
            queue.Finish(taken, chunks.RunHere(taken.Chunk, cancellation));
            return true;
        }
    }

    private async Task WorkThereAsync<T>(SiloAddress silo, Chunks<T> chunks, ChunkQueue<T> queue, CancellationToken cancellation)
        where T : class
    {
        try
        {
            var service = services.On(silo);
            var threads = await service.GetThreadsAsync();

            // One call more than it has threads hides the round trip, but near the end it would only hold a chunk back.
            await Task.WhenAll(
                Enumerable.Range(0, threads + 1).Select(lane => FeedAsync(service, leaveWaiting: lane < threads ? 0 : 2 * threads)));
        }
        catch (Exception failure)
        {
            if (!cancellation.IsCancellationRequested)
                LogSiloFailed(silo, failure.Message);
            await Task.Delay(RestAfterFailure, clock, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        async Task FeedAsync(IChunkService service, int leaveWaiting)
        {
            while (!cancellation.IsCancellationRequested && queue.Waiting > leaveWaiting && queue.TryTake(toSendAway: true, out var taken))
            {
                try
                {
                    queue.Finish(taken, await chunks.RunThere(service, taken.Chunk, cancellation));
                }
                catch
                {
                    queue.Recall(taken.Chunk);
                    throw;
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "Silo {Silo} failed a chunk of batch work, which will be run again: {Reason}")]
    private partial void LogSiloFailed(SiloAddress silo, string reason);
}
