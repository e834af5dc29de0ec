using System.Collections.Concurrent;

namespace BeamCluster.Cluster;

/// <summary>Gathers the writes that arrive during one commit into the next, on a thread of its own.</summary>
internal sealed class GroupCommit : IDisposable
{
    private const int MostWritesInCommit = 4096;

    private readonly BlockingCollection<(IReadOnlyList<StoreWrite> Writes, TaskCompletionSource Done)> queue = [];
    private readonly Commit commit;
    private readonly Thread thread;

    public GroupCommit(Commit commit)
    {
        this.commit = commit;
        thread = new(Run) { Name = "Store writer", IsBackground = true };
        thread.Start();
    }

    /// <summary>
    /// Commits in one transaction each set of writes whose versions all match, and gives for each set the write that did
    /// not, or null. Two sets may name one record.
    /// </summary>
    public delegate StoreWrite?[] Commit(IReadOnlyList<IReadOnlyList<StoreWrite>> sets);

    public Task WriteAsync(IReadOnlyList<StoreWrite> writes)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            queue.Add((writes, done));
        }
        catch (InvalidOperationException)
        {
            done.SetException(new StoreUnavailableException("The store is closed."));
        }

        return done.Task;
    }

    /// <summary>Commits what is queued, and stops.</summary>
    public void Dispose()
    {
        queue.CompleteAdding();
        thread.Join();
    }

    private void Run()
    {
        foreach (var first in queue.GetConsumingEnumerable())
        {
            var group = new List<(IReadOnlyList<StoreWrite> Writes, TaskCompletionSource Done)> { first };
            for (var count = first.Writes.Count; count < MostWritesInCommit && queue.TryTake(out var next); count += next.Writes.Count)
                group.Add(next);

            try
            {
                var conflicts = commit([.. group.Select(entry => entry.Writes)]);
                for (var i = 0; i < group.Count; i++)
                {
                    if (conflicts[i] is { } conflict)
                        group[i].Done.SetException(StoreConflictException.For(conflict));
                    else
                        group[i].Done.SetResult();
                }
            }
            catch (Exception failure)
            {
                // Those who queued behind a failing commit fail with it, or each group would wait out its own timeout in turn.
                while (queue.TryTake(out var next))
                    group.Add(next);
                foreach (var (_, done) in group)
                    done.TrySetException(new StoreUnavailableException($"The store did not take a write: {failure.Message}"));
            }
        }
    }
}
