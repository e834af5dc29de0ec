using System.Runtime.CompilerServices;
using System.Threading.Channels;
using BeamCluster.V1;

namespace BeamCluster.Gateway;

/// <summary>
/// One stream's cells. It holds only the newest news of each, so a reader that stalls costs a fixed amount and delays nobody.
/// </summary>
internal sealed class WeightsWatch(WeightsFeed feed) : IDisposable
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Slot> slots = [];
    private readonly Channel<Slot> due = Channel.CreateUnbounded<Slot>();
    private bool closed;

    public int Count => slots.Count;

    /// <summary>Starts to watch a cell, unless it does already.</summary>
    /// <param name="cellId">The cell.</param>
    /// <param name="isKnown">Whether the reader has no need of a revision.</param>
    public void Add(string cellId, Func<long, bool> isKnown)
    {
        lock (gate)
        {
            if (closed || !slots.TryAdd(cellId, new(cellId, isKnown)))
                return;
        }

        // The feed's lock comes before this one's.
        feed.Join(cellId, this);
        if (Volatile.Read(ref closed))
            feed.Leave(cellId, this);
    }

    /// <summary>Takes a cell's newest weights, or null for a cell that does not exist. What was offered before is ignored.</summary>
    public void Offer(string cellId, Weights? weights)
    {
        lock (gate)
        {
            var slot = slots[cellId];
            if (weights is null ? slot.IsDeleted : weights.Revision <= slot.Revision)
                return;
            (slot.IsDeleted, slot.Revision) = (weights is null, weights?.Revision ?? slot.Revision);
            if (weights is not null && slot.IsKnown(weights.Revision))
                return;
            slot.Weights = weights;
            if (!slot.IsQueued)
                slot.IsQueued = due.Writer.TryWrite(slot);
        }
    }

    /// <summary>Gives each cell's news in turn: its weights, or null when it is gone.</summary>
    public async IAsyncEnumerable<(string CellId, Weights? Weights)> ReadAllAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var slot in due.Reader.ReadAllAsync(cancellation))
        {
            Weights? weights;
            lock (gate)
                (weights, slot.Weights, slot.IsQueued) = (slot.Weights, null, false);
            yield return (slot.CellId, weights);
        }
    }

    public void Dispose()
    {
        lock (gate)
            closed = true;
        foreach (var cellId in slots.Keys)
            feed.Leave(cellId, this);
    }

    private sealed class Slot(string cellId, Func<long, bool> isKnown)
    {
        public string CellId => cellId;

        public Func<long, bool> IsKnown => isKnown;

        public long Revision { get; set; }

        public bool IsDeleted { get; set; }

        public bool IsQueued { get; set; }

        public Weights? Weights { get; set; }
    }
}
