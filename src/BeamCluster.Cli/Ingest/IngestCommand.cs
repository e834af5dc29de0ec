using System.CommandLine;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

internal sealed class IngestCommand
{
    private const int PreviewRows = 10;
    private static readonly TimeSpan ReconnectTimeout = TimeSpan.FromMinutes(1);

    private readonly Argument<string> file = InputFiles.Argument(
        "A location log: CSV, TSV, xlsx, JSON Lines or GeoJSON, plain or gzipped.");
    private readonly Option<bool> replay = new("--replay") { Description = "Count every row again, even if this log was sent before." };
    private readonly Option<double?> speed = ValueOption.Of<double?>(
        "--speed", "FACTOR", "Replay the log as if live, this many times as fast as it was recorded.");
    private readonly Option<string> source = ValueOption.Of<string>(
        "--source", "NAME", "Know the log by this name, instead of by its first row. A pipe can then resume too.");
    private readonly Option<bool> dryRun = new("--dry-run")
    {
        Description = "Read the whole log, show its first rows as understood, and contact no server.",
    };
    private readonly TableFlags table = new();

    public static CliCommand Create()
    {
        var command = new IngestCommand();
        return new CliCommand(
            "ingest",
            "Sends a log of users' positions, and ends once all is stored. " +
            "It needs latitude and longitude, and uses cell_id, time, ue_id and users. " +
            "Run again, or after the log has grown, it adds only what is new.",
            "ingest drive-test.txt --time-zone Africa/Dakar",
            "ingest day.csv.gz --speed 60",
            "ingest - < positions.jsonl") { command.file, command.replay, command.speed, command.source, command.dryRun, Output.FormatOption() }
            .With(command.table.ForLogs)
            .With(Connection.Options())
            .Does(command.RunAsync);
    }

    private async Task RunAsync(Invocation run)
    {
        if (run.Get(speed) is { } factor && !(factor > 0))
            throw new UsageException($"--speed is {factor}, but must be above 0.");
        if (run.Has(source) && (run.Get(replay) || run.Has(speed)))
            throw new UsageException("--source makes rows count once, and a replay counts them again. Give one of them.");

        using var input = run.OpenInput(run.Get(file));
        using var log = new LocationLog(input, table.Read(run));
        foreach (var note in log.Describe())
            run.Note(note);
        if (run.Has(speed) && !log.HasTimes)
            throw new UsageException("--speed needs a log with times. Name their column with --column time=NAME.");

        var tally = new IngestTally(log);
        if (run.Get(dryRun))
        {
            tally.PrintPreview(
                run, await run.WithProgressAsync(input.Name, progress => Task.FromResult(Preview(run, input, log, progress))));
        }
        else
        {
            await SendAsync(run, input, log, tally);
            tally.Print(run);
        }

        run.Warn(log.DescribeGaps());
        if (tally.SkippedCount == log.RowCount && log.RowCount > 0)
            throw new UsageException("Every row was skipped.");
    }

    private static List<V1.Report> Preview(Invocation run, InputFile input, LocationLog log, IProgress<double> progress)
    {
        List<V1.Report> first = [];
        while (log.Next() is { } report)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            if (first.Count < PreviewRows)
                first.Add(report);
            if (log.RowCount % 4096 == 0 && input.ShareRead is { } share)
                progress.Report(share);
        }

        return first;
    }

    private async Task SendAsync(Invocation run, InputFile input, LocationLog log, IngestTally tally)
    {
        var countsOnce = run.Has(source) || (input.Length is not null && !run.Get(replay) && !run.Has(speed));
        var batches = countsOnce ? LogBatches.Numbered(log, input.Name, run.Get(source))
            : LogBatches.AsTheyCome(log, run.Get(speed), TimeProvider.System, run.Cancellation);
        using var client = run.Connect(ReconnectTimeout);
        try
        {
            await run.WithProgressAsync(input.Name, async progress =>
            {
                await foreach (var acknowledgement in client.StreamReportsAsync(batches, run.Cancellation))
                {
                    tally.Add(acknowledgement);
                    if (input.ShareRead is { } share)
                        progress.Report(share);
                }

                return tally;
            });
        }
        catch when (tally.AcceptedCount > 0)
        {
            run.Note(
                $"At least {tally.AcceptedCount:N0} rows were stored."
                    + (countsOnce ? " Running this again sends the rest, and counts none twice." : ""));
            throw;
        }

        if (tally.DuplicateCount > 0 && countsOnce && !run.Has(source))
        {
            run.Note(
                $"{tally.DuplicateCount:N0} rows had been counted before. " +
                "To count them again give --replay, or --source NAME if this is another log with the same first row.");
        }
    }
}
