using BeamCluster.V1;

namespace BeamCluster.Gateway;

/// <summary>What has become of one batch's reports. It is done once every cell has stored its share.</summary>
internal sealed class BatchReceipt(string source, long sequence)
{
    private readonly TaskCompletionSource done = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<SkipCount> skipped = [];
    private int outstanding, accepted, duplicates;

    public Task Done => done.Task;

    /// <summary>Whether some of its reports would have counted with a newer list of cells.</summary>
    public bool MissedCells => skipped.Exists(skip => skip.Reason is SkipReason.UnknownCell or SkipReason.TooFar);

    /// <summary>Counts a skipped report. Only the first of each reason is explained.</summary>
    public void Skip<T>(SkipReason reason, T facts, Func<T, string> explain)
    {
        lock (skipped)
        {
            foreach (var known in skipped)
            {
                if (known.Reason == reason)
                {
                    known.Count++;
                    return;
                }
            }

            skipped.Add(new() { Reason = reason, Count = 1, LikelyCause = explain(facts) });
        }
    }

    /// <summary>Says how many reports are on their way to cells, before any is settled.</summary>
    public void Expect(int count)
    {
        if ((outstanding = count) == 0)
            done.SetResult();
    }

    /// <summary>Says that a cell has dealt with one report: it counted now, or before, or not at all.</summary>
    public void Settle(bool counted, bool before = false)
    {
        // Without a source, only this gateway's own retry can have sent it before.
        if (counted)
            Interlocked.Increment(ref before && source.Length > 0 ? ref duplicates : ref accepted);
        if (Interlocked.Decrement(ref outstanding) == 0)
            done.SetResult();
    }

    public void AddTo(Acknowledgement acknowledgement)
    {
        (acknowledgement.Source, acknowledgement.Sequence) = (source, sequence);
        acknowledgement.BatchCount++;
        acknowledgement.AcceptedCount += accepted;
        acknowledgement.DuplicateCount += duplicates;
        foreach (var skip in skipped)
        {
            if (acknowledgement.Skipped.FirstOrDefault(other => other.Reason == skip.Reason) is { } same)
                same.Count += skip.Count;
            else
                acknowledgement.Skipped.Add(skip.Clone());
        }
    }
}
