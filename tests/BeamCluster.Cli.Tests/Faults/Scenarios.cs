namespace BeamCluster.Testing;

/// <summary>The faults. Each starts and ends with traffic flowing, and tells what it measured.</summary>
/// <param name="deployment">The servers.</param>
/// <param name="traffic">Their clients.</param>
/// <param name="duration">How long a lasting fault lasts, at least.</param>
internal sealed class Scenarios(Deployment deployment, Traffic traffic, TimeSpan duration)
{
    private History History => deployment.History;

    private List<ServerProcess> RunningSilos => [.. deployment.Running.Intersect(deployment.Silos)];

    public Task<string> KillOneAsync() => MeasureAsync(() => deployment.KillAsync(RunningSilos[^1]));

    /// <summary>Starts the silos that are down, and waits until each has taken some cells from the others.</summary>
    public async Task<string> AddSilosAsync()
    {
        var start = History.Now;
        await deployment.RestartAsync(deployment.Servers.Except(deployment.Running));
        var cluster = new V1.ClusterService.ClusterServiceClient(deployment.Silos[0].Channel);
        V1.GetClusterStatusResponse status = new();
        await Wait.UntilAsync(async () =>
            await traffic.TryAsync(deployment.Silos[0], async _ => status = await cluster.GetClusterStatusAsync(new())) && status.Silos.Count(silo => silo.ActiveCells > 0) > 1);
        var taken = History.Now - start;
        await traffic.AllFlowsAsync();
        return $"has cells {taken:F1} s after its start; {Gaps(start, [deployment.Silos[0]])}";
    }

    public Task<string> FreezeOneAsync()
    {
        var others = deployment.Running.Except([RunningSilos[^1]]).ToList();
        return MeasureAsync(() => deployment.WhileFrozenAsync(RunningSilos[^1], () => Task.WhenAll(traffic.AllFlowsAsync(), Task.Delay(duration))), others);
    }

    public Task<string> KillAllAndReturnOneAsync() => MeasureAsync(async () =>
    {
        await deployment.KillAsync(RunningSilos);
        await deployment.RestartAsync(deployment.Silos[0]);
    });

    public async Task<string> RollingRestartAsync()
    {
        var slowest = 0.0;
        var gaps = await MeasureAsync(
            async () =>
            {
                foreach (var silo in RunningSilos)
                {
                    slowest = Math.Max(slowest, await deployment.TerminateAsync(silo));
                    await deployment.RestartAsync(silo);
                    await traffic.AllCellsAnswerAsync();
                }
            },
            [deployment.Servers[^1]]);
        return $"{gaps}; SIGTERM took at most {slowest:F1} s";
    }

    public Task<string> StopStoreAsync() => MeasureAsync(() => deployment.WhileStoreIsStoppedAsync(ServesWeightsAsync));

    public Task<string> RefuseWritesAsync() => MeasureAsync(() => deployment.WhileStoreRefusesWritesAsync(ServesWeightsAsync));

    public async Task<string> WatcherNeverReadsAsync()
    {
        var wakes = new TaskCompletionSource();
        var (start, server) = (History.Now, deployment.Silos[0]);
        traffic.Watch(server, "a sleeper", wakes.Task);
        int CountOf(string watcher) => History.Watched.Count(seen => seen.Client == watcher && seen.Answered > start);

        // The buffers between the server and the sleeper hold about 80 revisions.
        var gaps = await MeasureAsync(() => Task.WhenAll(Wait.UntilAsync(() => CountOf(Deployment.NameOf(server)) > 150), Task.Delay(duration)));
        wakes.SetResult();
        await traffic.AllFlowsAsync();
        return $"{gaps}; it then got {CountOf("a sleeper")} of {CountOf(Deployment.NameOf(server))} revisions";
    }

    /// <summary>One sender with no pause finds the capacity, and then ten such send at once.</summary>
    public async Task<string> OverloadAsync()
    {
        var (one, ten) = ("", "");
        var gaps = await MeasureAsync(async () => (one, ten) = (await FloodAsync(1), await FloodAsync(10)));
        return $"{gaps}; one sender: {one}; ten: {ten}";
    }

    private async Task<string> FloodAsync(int senders)
    {
        var (start, process) = (History.Now, deployment.Silos[0].Child.Process);
        using var stop = new CancellationTokenSource(duration);
        var floods = Task.WhenAll(Enumerable.Range(0, senders)
            .Select(n => Task.Run(() => new Sender(traffic, $"flood-{senders}-{n}", 5000 / traffic.Cells.Count, TimeSpan.Zero).RunAsync(0, stop.Token))));
        var peakBytes = 0L;
        await Wait.UntilAsync(() =>
        {
            process.Refresh();
            peakBytes = Math.Max(peakBytes, process.WorkingSet64);
            return floods.IsCompleted;
        });
        await floods;
        var reports = History.Batches.Where(batch => batch.Acknowledged > start).Sum(batch => (long)batch.ReportsPerCell) * traffic.Cells.Count;
        return $"{reports / (History.Now - start):N0} reports/s in {peakBytes / 1e6:F0} MB";
    }

    private async Task ServesWeightsAsync()
    {
        await Task.Delay(duration);
        await traffic.AllCellsAnswerAsync();
    }

    private async Task<string> MeasureAsync(Func<Task> fault, List<ServerProcess>? through = null)
    {
        var start = History.Now;
        await fault();
        await traffic.AllFlowsAsync();
        return Gaps(start, through ?? [.. deployment.Running]);
    }

    /// <summary>The longest that any cell went unanswered through any of some servers, and that nothing was acknowledged.</summary>
    private string Gaps(double start, List<ServerProcess> through)
    {
        var names = through.ConvertAll(Deployment.NameOf);
        var reads = History.Reads.Where(read => names.Contains(read.Client) && traffic.Cells.Any(cell => cell.CellId == read.Weights.CellId))
            .GroupBy(read => (read.Client, read.Weights.CellId), read => read.Answered).Max(LongestGap);
        return $"reads paused {reads:F1} s, acknowledgements {LongestGap(History.Batches.Select(batch => batch.Acknowledged).Where(double.IsFinite)):F1} s";

        double LongestGap(IEnumerable<double> times)
        {
            var sorted = times.Where(time => time > start).Append(start).Order().ToList();
            return sorted.Zip(sorted.Skip(1), (earlier, later) => later - earlier).DefaultIfEmpty().Max();
        }
    }
}
