using BeamCluster.Cluster;
using BeamCluster.V1;

namespace BeamCluster.Gateway;

/// <summary>
/// Follows the weights of every cell that any of a gateway's streams watches, once for all of them. Cells push their
/// revisions, and each watch is also renewed every few seconds, which finds a cell again after its silo has died.
/// </summary>
internal sealed class WeightsFeed(IGrainFactory grains, CellGrains cells, CellCatalog catalog, TimeProvider clock) : IWeightsObserver
{
    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(3);

    private readonly Lock gate = new();
    private readonly Dictionary<string, Topic> topics = [];

    private IWeightsObserver Address => field ??= grains.CreateObjectReference<IWeightsObserver>(this);

    /// <summary>Offers a watch what is new of a cell from now on, starting with what the cell itself says next.</summary>
    public void Join(string cellId, WeightsWatch watch)
    {
        lock (gate)
        {
            if (!topics.TryGetValue(cellId, out var topic))
            {
                topics[cellId] = topic = new(cellId);
                var observer = Address;
                using (ExecutionContext.SuppressFlow())
                    _ = Task.Run(() => FollowAsync(topic, observer));
            }

            topic.Watches.Add(watch);
            topic.Wake();
        }
    }

    public void Leave(string cellId, WeightsWatch watch)
    {
        lock (gate)
        {
            if (topics.TryGetValue(cellId, out var topic) && topic.Watches.Remove(watch) && topic.Watches.Count == 0)
            {
                topics.Remove(cellId);
                topic.Wake();
            }
        }
    }

    public Task PublishedAsync(Weights weights)
    {
        lock (gate)
            topics.GetValueOrDefault(weights.CellId)?.Offer(weights);
        return Task.CompletedTask;
    }

    public Task LeftAsync(string cellId)
    {
        lock (gate)
            topics.GetValueOrDefault(cellId)?.Wake();
        return Task.CompletedTask;
    }

    private async Task FollowAsync(Topic topic, IWeightsObserver observer)
    {
        for (var failures = 0; ;)
        {
            Task woken;
            lock (gate)
            {
                if (topic.Watches.Count == 0)
                    return;
                woken = topic.Sleep();
            }

            var wait = Renewal;
            try
            {
                if (await RenewAsync(topic, observer) is { } created)
                    (woken, wait) = (Task.WhenAny(woken, created), Timeout.InfiniteTimeSpan);
                failures = 0;
            }
            catch (Exception)
            {
                // Whatever went wrong, the streams stay open and the cell is asked again.
                wait = CellGrains.Backoff(failures++);
            }

            await woken.WaitAsync(wait, clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Asks the cell. If there is no such cell, gives a task that ends when there may be one.</summary>
    private async Task<Task?> RenewAsync(Topic topic, IWeightsObserver observer)
    {
        var known = catalog.Current;
        var seen = topic.Newest;
        if (known.Find(topic.CellId) is not null)
        {
            try
            {
                var weights = await cells[topic.CellId].WatchAsync(observer, seen?.Revision ?? 0);
                lock (gate)
                    topic.Offer(weights ?? seen!);
                return null;
            }
            catch (RefusedException)
            {
                if ((known = await catalog.RefreshAsync()).Find(topic.CellId) is not null)
                    return Task.CompletedTask;
            }
        }

        lock (gate)
            topic.OfferDeletion();
        return catalog.ChangedAsync(known);
    }

    /// <summary>One watched cell. The feed's lock guards it.</summary>
    private sealed class Topic(string cellId)
    {
        private TaskCompletionSource? sleep;

        public string CellId => cellId;

        public HashSet<WeightsWatch> Watches { get; } = [];

        /// <summary>It is kept over a deletion, so that a late push from the deleted cell is seen to be old.</summary>
        public Weights? Newest { get; private set; }

        private bool IsDeleted { get; set; }

        public Task Sleep() => (sleep = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;

        public void Wake() => sleep?.TrySetResult();

        public void Offer(Weights weights)
        {
            if (weights.Revision > (Newest?.Revision ?? 0))
                (Newest, IsDeleted) = (weights, false);
            foreach (var watch in Watches)
                watch.Offer(cellId, IsDeleted ? null : Newest);
        }

        public void OfferDeletion()
        {
            IsDeleted = true;
            foreach (var watch in Watches)
                watch.Offer(cellId, null);
        }
    }
}
