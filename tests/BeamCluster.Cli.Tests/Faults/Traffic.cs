using Grpc.Core;

namespace BeamCluster.Testing;

/// <summary>Senders, readers, watchers and an operator, who use every server of a deployment and record what they see.</summary>
internal sealed class Traffic : IAsyncDisposable
{
    public const int Antennas = 48;
    public const int Beams = 2;

    /// <summary>How long a client waits before it gives a call up.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    private readonly Deployment deployment;
    private readonly CancellationTokenSource writing = new(), reading = new();
    private readonly List<Task> writers = [], readers = [];

    private Traffic(Deployment deployment, int cells) =>
        (this.deployment, Cells) = (deployment, [.. Enumerable.Range(0, cells).Select(n => CellOf($"cell-{n}", n))]);

    /// <summary>The steady cells. One more is deleted and created again all the time.</summary>
    public IReadOnlyList<V1.Cell> Cells { get; }

    public History History => deployment.History;

    public IReadOnlyList<ServerProcess> Servers => deployment.Servers;

    public CancellationToken Abandoned => reading.Token;

    private static V1.Cell Churned => CellOf("churned", -1);

    private CallOptions Options => new(deadline: DateTime.UtcNow + Patience, cancellationToken: Abandoned);

    public static async Task<Traffic> StartAsync(Deployment deployment, int cells)
    {
        var traffic = new Traffic(deployment, cells);
        await traffic.InsistAsync(async server => await CellsOf(server).BatchUpdateCellsAsync(new() { Cells = { traffic.Cells, Churned } }, traffic.Options));
        foreach (var (n, server) in deployment.Servers.Index())
        {
            traffic.writers.Add(Task.Run(() => new Sender(traffic, $"source-{n}", 4, Pause).RunAsync(n, traffic.writing.Token)));
            traffic.Watch(server, Deployment.NameOf(server), Task.CompletedTask);
            traffic.readers.Add(RepeatAsync(turn => traffic.TryAsync(server, _ => traffic.CountAsync(server, traffic.Cells[turn % cells].CellId)), traffic.Abandoned));
            foreach (var cell in traffic.Cells.Append(Churned))
                traffic.readers.Add(RepeatAsync(_ => traffic.TryAsync(server, _ => traffic.ReadAsync(server, cell.CellId)), traffic.Abandoned));
        }

        traffic.writers.Add(RepeatAsync(turn => traffic.TryAsync(traffic.Servers[turn % traffic.Servers.Count], server => traffic.OperateAsync(server, turn)), traffic.writing.Token));
        return traffic;
    }

    /// <summary>Starts a watcher of all cells, which reads nothing until a task completes.</summary>
    public void Watch(ServerProcess server, string name, Task mayRead)
    {
        var known = new Dictionary<string, long>();
        readers.Add(RepeatAsync(_ => TryAsync(server, WatchAsync), Abandoned));

        async Task WatchAsync(ServerProcess _)
        {
            var (opened, began) = (History.Now, false);
            using var call = new V1.WeightsService.WeightsServiceClient(server.Channel).WatchWeights(new() { KnownRevisions = { known } }, cancellationToken: Abandoned);
            await mayRead.WaitAsync(Abandoned);
            try
            {
                await foreach (var news in call.ResponseStream.ReadAllAsync().Where(news => news.Weights is not null))
                {
                    (known[news.Weights.CellId], began) = (news.Weights.Revision, true);
                    History.Watched.Enqueue(History.Sight(name, news.Weights, History.Now));
                }
            }
            finally
            {
                if (began && !Abandoned.IsCancellationRequested)
                    History.BrokenWatches.Enqueue(new(Deployment.NameOf(server), call.GetStatus(), opened, History.Now));
            }
        }
    }

    /// <summary>Makes a call, and records its failure.</summary>
    public async Task<bool> TryAsync(ServerProcess server, Func<ServerProcess, Task> call)
    {
        var asked = History.Now;
        try
        {
            await call(server);
            return true;
        }
        catch (RpcException failure)
        {
            // A failure that the client made up, such as a refused connection, is no answer of the server's.
            var isOfChurned = failure.StatusCode == StatusCode.NotFound && failure.Status.Detail.Contains(Churned.CellId, StringComparison.Ordinal);
            if (failure.Status.DebugException is null && !isOfChurned && !Abandoned.IsCancellationRequested)
                History.FailedCalls.Enqueue(new(Deployment.NameOf(server), failure.Status, asked, History.Now));
            await Task.Delay(Pause / 2);
            return false;
        }
    }

    /// <summary>Waits until, from now on, every cell has answered through every running server.</summary>
    public Task AllCellsAnswerAsync()
    {
        var since = History.Now;
        return Wait.UntilAsync(() => Covers(History.Reads.Where(read => read.Asked > since)), "every cell to answer through every server");
    }

    /// <summary>Waits until, from now on, a batch is acknowledged and every running server's watcher has had new weights of every cell.</summary>
    public async Task AllFlowsAsync()
    {
        var since = History.Now;
        await AllCellsAnswerAsync();
        await Wait.UntilAsync(() => History.Batches.Any(batch => batch.FirstSent > since && double.IsFinite(batch.Acknowledged)), "an acknowledgement");
        await Wait.UntilAsync(() => Covers(History.Watched.Where(seen => seen.Answered > since)), "every watcher to get new weights of every cell");
    }

    /// <summary>Ends the writing, lets all come to rest, then kills every process and reads what one finds in the store.</summary>
    public async Task FinishAsync()
    {
        await writing.CancelAsync();
        await Task.WhenAll(writers).WaitAsync(Wait.Deadline);

        // A hold time keeps a small drift of demand from bringing a late revision.
        var held = Cells.Select(cell => new V1.Cell { CellId = cell.CellId, Optimization = new() { HoldTime = new() { Seconds = 3600 } } });
        await InsistAsync(async server => await CellsOf(server).BatchUpdateCellsAsync(new() { Cells = { held } }, Options));
        History.RestTime = History.Now;
        await ReadAtRestAsync(History.AtRest);
        await Wait.UntilAsync(() => !Promises.WatchersBehind(History).Any() || History.Now > History.RestTime + (Wait.Deadline.TotalSeconds / 2));

        await deployment.KillAsync(deployment.Running);
        await deployment.RestartAsync(deployment.Silos[0]);
        await ReadAtRestAsync(History.AfterKill);
        deployment.Inspect();
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(writing.CancelAsync(), reading.CancelAsync());
        await Task.WhenAll(writers.Concat(readers)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        writing.Dispose();
        reading.Dispose();
    }

    private static V1.Cell CellOf(string id, int n) => new() { CellId = id, Latitude = 0, Longitude = 10 + (0.05 * n), AzimuthDeg = 0 };

    private static V1.CellService.CellServiceClient CellsOf(ServerProcess server) => new(server.Channel);

    private static Task RepeatAsync(Func<int, Task> step, CancellationToken stop) => Task.Run(
        async () =>
        {
            for (var turn = 0; !stop.IsCancellationRequested; turn++)
                await Task.WhenAll(step(turn), Task.Delay(Pause, CancellationToken.None));
        },
        CancellationToken.None);

    private bool Covers(IEnumerable<History.Sighting> sightings)
    {
        var seen = sightings.Select(sighting => (sighting.Client, sighting.Weights.CellId)).ToHashSet();
        return deployment.Running.All(server => Cells.All(cell => seen.Contains((Deployment.NameOf(server), cell.CellId))));
    }

    private Task InsistAsync(Func<ServerProcess, Task> call) => Wait.UntilAsync(() => TryAsync(deployment.Running.First(), call));

    private async Task ReadAsync(ServerProcess server, string cellId)
    {
        var asked = History.Now;
        var response = await new V1.WeightsService.WeightsServiceClient(server.Channel).GetWeightsAsync(new() { CellId = cellId }, Options);
        History.Reads.Enqueue(History.Sight(Deployment.NameOf(server), response.Weights, asked));
    }

    private async Task<V1.CellStatus> CountAsync(ServerProcess server, string cellId)
    {
        var asked = History.Now;
        var status = (await CellsOf(server).GetCellStatusAsync(new() { CellId = cellId }, Options)).Status;
        History.Counts.Enqueue(new(cellId, status.AcceptedReportCount, asked, History.Now));
        return status;
    }

    private async Task OperateAsync(ServerProcess server, int turn)
    {
        var (asked, raised) = (History.Now, new V1.Cell { CellId = Cells[turn % Cells.Count].CellId, HeightM = 31 + (turn / 1000.0) });
        await CellsOf(server).UpdateCellAsync(new() { Cell = raised }, Options);
        History.Settings.Enqueue(new(raised.CellId, raised.HeightM, asked, History.Now));
        if (turn / 2 % 2 == 0)
            await CellsOf(server).DeleteCellAsync(new() { CellId = Churned.CellId }, Options);
        else
            await CellsOf(server).UpdateCellAsync(new() { Cell = Churned }, Options);
    }

    private async Task ReadAtRestAsync(List<History.CellAtRest> cells)
    {
        foreach (var cell in Cells)
        {
            await InsistAsync(async server =>
            {
                var settings = (await CellsOf(server).GetCellAsync(new() { CellId = cell.CellId }, Options)).Cell;
                var status = await Wait.ForAsync(() => CountAsync(server, cell.CellId), status => !status.SolvePending && status.Weights.CellEtag == settings.Etag);
                cells.Add(new(status.Weights, status.AcceptedReportCount, settings.HeightM));
            });
        }
    }
}
