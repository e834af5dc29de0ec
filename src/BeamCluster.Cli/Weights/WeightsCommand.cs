using System.CommandLine;
using BeamCluster.Beamforming;
using BeamCluster.Formats;
using Google.Protobuf;

namespace BeamCluster.Cli;

internal static class WeightsCommand
{
    public static CliCommand Create() =>
        new("weights", "Gets, watches, exports and pins a cell's weights.", "weights get north-1", "weights watch north-1")
    {
        Get(),
        Watch(),
        History(),
        Pin(),
        Unpin(),
    };

    public static string Headline(V1.Weights weights) =>
        $"revision {weights.Revision}, {Choice.Spell(weights.Mode)}, published {Output.LocalTime(weights.PublishTime)} ({Why(weights)})";

    private static string Why(V1.Weights weights) =>
        Choice.Spell(weights.Reason).Replace('-', ' ') + (weights.Note.Length > 0 ? $": {weights.Note}" : "");

    private static Option<long> RevisionOption(string description) => new("--revision") { Description = description, HelpName = "N" };

    private static CliCommand Get()
    {
        var (id, revision, printer) =
            (CellsCommand.IdArgument(), RevisionOption("One from 'weights history'. Default: the published one."), new WeightsPrinter());
        return new CliCommand(
            "get",
            "Prints a cell's weights, or exports them.",
            "weights get north-1 --format json",
            "weights get north-1 --format msi --out patterns",
            "weights get north-1 --format oran-bfp --beam 0 > beam0.oran") { id, revision }
            .With(printer.Options)
            .With(Connection.Options())
            .Does(async run =>
            {
                using var client = run.Connect();
                var request = new V1.GetWeightsRequest { CellId = run.Get(id), Revision = run.Get(revision) };
                var weights = (await client.Weights.GetWeightsAsync(request, cancellationToken: run.Cancellation)).Weights;
                await printer.PrintAsync(run, client, weights, inFull: true);
            });
    }

    private static CliCommand Watch()
    {
        var ids = new Argument<string[]>("ID") { Description = "The cells' ids. None means all cells.", Arity = ArgumentArity.ZeroOrMore };
        var count = ValueOption.Of<int?>("--count", "N", "End after this many revisions, the current ones included.");
        var printer = new WeightsPrinter();
        return new CliCommand(
            "watch",
            "Prints cells' current weights and then each new revision, until stopped. It outlives restarts of the server.",
            "weights watch north-1",
            "weights watch north-1 north-2 --format json --count 10") { ids, count }
            .With(printer.Options)
            .With(Connection.Options())
            .Does(async run =>
            {
                var left = run.Get(count) ?? long.MaxValue;
                if (left < 1)
                    throw new UsageException($"--count is {left}, but must be at least 1.");
                using var client = run.Connect();
                try
                {
                    await foreach (var news in client.WatchWeightsAsync(run.Get(ids), run.Cancellation))
                    {
                        if (news.Weights is null)
                            run.Note($"{news.DeletedCellId} was deleted.");
                        else
                            await printer.PrintAsync(run, client, news.Weights, inFull: false);
                        if ((news.Weights is not null && --left == 0) || run.Terminal.OutputIsClosed())
                            break;
                    }
                }
                catch (Exception) when (run.Cancellation.IsCancellationRequested)
                {
                    // Being stopped is how a watch ends.
                }
            });
    }

    private static CliCommand History()
    {
        var id = CellsCommand.IdArgument();
        return new CliCommand("history", "Lists the revisions that a cell keeps, and why each was published.", "weights history north-1")
        {
            id, Output.FormatOption(),
        }
            .With(Connection.Options())
            .Does(async run =>
            {
                using var client = run.Connect();
                var history = await client.Weights.ListRevisionsAsync(new() { CellId = run.Get(id) }, cancellationToken: run.Cancellation);
                if (run.WantsJson())
                {
                    run.PrintJson(history);
                    return;
                }

                run.PrintTable(["Revision", "Published", "Weights", "Before bit/s/Hz", "After bit/s/Hz", "Why"], history.Revisions.Select(weights => new[]
                {
                    $"{weights.Revision}", Output.LocalTime(weights.PublishTime), Choice.Spell(weights.Mode),
                    weights.HasPreviousUtilityBpsHz ? $"{weights.PreviousUtilityBpsHz:F2}" : "-", $"{weights.UtilityBpsHz:F2}",
                    Why(weights),
                }));
            });
    }

    private static CliCommand Pin()
    {
        var (id, revision) = (CellsCommand.IdArgument(), RevisionOption("One from 'weights history'. Default: the published one."));
        var from = ValueOption.Of<string>(
            "--from", "FILE", "Weights of your own: the JSON of 'weights get' or 'solve', or - for standard input.");
        var note = ValueOption.Of<string>("--note", "TEXT", "Why, for the history.");
        return new CliCommand(
            "pin",
            "Publishes earlier or given weights as a new revision, and stops re-optimizing.",
            "weights pin north-1 --revision 2 --note \"match day\"",
            "weights pin north-1 --from solution.json") { id, revision, from, note, Output.FormatOption() }
            .With(Connection.Options())
            .Does(async run =>
            {
                var request = new V1.PinWeightsRequest { CellId = run.Get(id), Revision = run.Get(revision), Note = run.Get(note) ?? "" };
                if (run.Get(from) is { } path)
                    request.Beams.AddRange(ReadBeams(run, path));
                using var client = run.Connect();
                PrintOutcome(run, (await client.Weights.PinWeightsAsync(request, cancellationToken: run.Cancellation)).Weights);
            });
    }

    private static CliCommand Unpin()
    {
        var id = CellsCommand.IdArgument();
        return new CliCommand("unpin", "Lets a pinned cell follow its demand again.", "weights unpin north-1") { id, Output.FormatOption() }
            .With(Connection.Options())
            .Does(async run =>
            {
                using var client = run.Connect();
                PrintOutcome(
                    run,
                    (await client.Weights.UnpinWeightsAsync(new() { CellId = run.Get(id) }, cancellationToken: run.Cancellation)).Weights);
            });
    }

    private static void PrintOutcome(Invocation run, V1.Weights weights)
    {
        if (run.WantsJson())
            run.PrintJson(weights);
        else
            run.PrintFacts((weights.CellId, Headline(weights)));
    }

    private static IEnumerable<V1.Beam> ReadBeams(Invocation run, string path)
    {
        using var file = run.OpenInput(path);
        var lenient = new JsonParser(JsonParser.Settings.Default.WithIgnoreUnknownFields(true));
        var sets = JsonMessages.Read<V1.Weights>(file, lenient).Take(2).Select(record => record.Parse()).ToArray();
        return sets is [{ Beams.Count: > 0 } only] ? only.Beams
            : throw new InvalidInputException(
                file.Name,
                sets.Length > 1 ? "several JSON objects" : "without beams",
                "must be one object with beams, each with re and im");
    }
}
