using System.Text.Json.Nodes;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

/// <summary>What became of a log's rows, here and on the server. Every row is accepted, a duplicate, or skipped for one reason.</summary>
internal sealed class IngestTally(LocationLog log)
{
    private readonly SortedDictionary<V1.SkipReason, V1.SkipCount> skippedByServer = [];

    public long AcceptedCount { get; private set; }

    public long DuplicateCount { get; private set; }

    public long SkippedCount => Skips.Sum(skip => skip.Count);

    private IEnumerable<(string Reason, long Count, string Cause)> Skips =>
        log.Skipped.ByReason.Select(skip => (skip.Reason, skip.Count, $"The first: {skip.First}."))
            .Concat(skippedByServer.Values.Select(skip => (Spell(skip.Reason), skip.Count, CauseOf(skip))));

    public static string Spell(V1.SkipReason reason) => reason switch
    {
        V1.SkipReason.TooFar => "too far from the cell",
        V1.SkipReason.InFuture => "in the future",
        _ => Choice.Spell(reason).Replace('-', ' '),
    };

    public void Add(V1.Acknowledgement acknowledgement)
    {
        AcceptedCount += acknowledgement.AcceptedCount;
        DuplicateCount += acknowledgement.DuplicateCount;
        foreach (var skip in acknowledgement.Skipped.Where(skip => !skippedByServer.TryAdd(skip.Reason, skip)))
            skippedByServer[skip.Reason].Count += skip.Count;
    }

    public void Print(Invocation run)
    {
        if (run.WantsJson())
            PrintJson(run, new() { ["rowCount"] = log.RowCount, ["acceptedCount"] = AcceptedCount, ["duplicateCount"] = DuplicateCount });
        else
        {
            run.PrintFacts(
                [("Rows", $"{log.RowCount:N0}"), ("Accepted", $"{AcceptedCount:N0}"), ("Counted before", $"{DuplicateCount:N0}"), .. SkipFacts()]);
        }
    }

    public void PrintPreview(Invocation run, IReadOnlyList<V1.Report> first)
    {
        if (run.WantsJson())
        {
            var reports = new JsonArray([.. first.Select(report => JsonNode.Parse(Output.ToJson(report)))]);
            PrintJson(run, new() { ["rowCount"] = log.RowCount, ["firstReports"] = reports });
        }
        else
        {
            run.PrintTable(["Latitude", "Longitude", "Cell", "Time, UTC", "UE", "Users"], first.Select(report => new[]
            {
                $"{report.Latitude:F6}", $"{report.Longitude:F6}", report.CellId, $"{report.Time?.ToDateTime():yyyy-MM-dd HH:mm:ss}",
                report.UeId, report.HasUsers ? $"{report.Users}" : "",
            }));
            run.PrintFacts([("Rows", $"{log.RowCount:N0}"), .. SkipFacts()]);
        }

        run.Note("Nothing was sent." + (log.AssumedZone is { } zone ? $" Times without a zone were read in {zone}." : ""));
    }

    private IEnumerable<(string, string)> SkipFacts() =>
        SkippedCount == 0 ? [("Skipped", "0")] : Skips.Select(skip => ("Skipped", $"{skip.Count:N0}: {skip.Reason}. {skip.Cause}"));

    private void PrintJson(Invocation run, JsonObject result)
    {
        result["skippedCount"] = SkippedCount;
        result["skipped"] = new JsonArray(
            [.. Skips.Select(skip => new JsonObject { ["reason"] = skip.Reason, ["count"] = skip.Count, ["likelyCause"] = skip.Cause })]);
        run.PrintJson(result);
    }

    private string CauseOf(V1.SkipCount skip) => skip.Reason == V1.SkipReason.InFuture && log.AssumedZone is { } zone
        ? $"Times without a zone were read in {zone}, and the log was probably recorded in another. Give --time-zone."
        : skip.LikelyCause;
}
