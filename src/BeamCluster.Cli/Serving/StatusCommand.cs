using System.Globalization;

namespace BeamCluster.Cli;

internal static class StatusCommand
{
    public static CliCommand Create() =>
        new CliCommand("status", "Shows the cluster's servers, their cells and queues, and the work that each has done.", "status") { Output.FormatOption() }
            .With(Connection.Options())
            .Does(ShowAsync);

    private static async Task ShowAsync(Invocation invocation)
    {
        using var client = invocation.Connect();
        var status = await new V1.ClusterService.ClusterServiceClient(client.Invoker).GetClusterStatusAsync(new(), cancellationToken: invocation.Cancellation);
        if (invocation.WantsJson())
        {
            invocation.PrintJson(status);
            return;
        }

        invocation.PrintTable(
            ["Server", "State", "Cells", "Queued", "Solves", "Chunks", "Busy s", "Reports", "MB"],
            status.Silos.Select(silo => RowOf(silo, silo.State.ToString().ToLowerInvariant()))
                .Concat(status.Gateways.Select(gateway => RowOf(gateway, "gateway"))));
        var skips = status.Silos.Concat(status.Gateways).SelectMany(server => server.SkippedReports).GroupBy(skip => skip.Key, skip => skip.Value);
        invocation.PrintFacts(
        [
            ("Store", status.Store == V1.StoreKind.Postgres ? "PostgreSQL" : "SQLite"),
            ("Revisions published", Text(status.Silos.Sum(silo => silo.PublishedRevisions))),
            .. skips.Select(reason => ($"Skipped, {reason.Key.Replace('_', ' ')}", Text(reason.Sum()))),
        ]);
    }

    private static string[] RowOf(V1.ServerStatus server, string state) => server.State != V1.ServerState.Active
        ? [server.Name, state, .. Enumerable.Repeat("-", 7)]
        :
        [
            server.Name, state, Text(server.ActiveCells), Text(server.QueuedCellSolves + server.QueuedBatchChunks), Text(server.CellSolves.Count),
            Text(server.BatchChunks.Count), (server.CellSolves.BusySeconds + server.BatchChunks.BusySeconds).ToString("N1", CultureInfo.InvariantCulture),
            Text(server.AcceptedReports), Text(server.MemoryBytes / 1_000_000),
        ];

    private static string Text(long count) => count.ToString("N0", CultureInfo.InvariantCulture);
}
