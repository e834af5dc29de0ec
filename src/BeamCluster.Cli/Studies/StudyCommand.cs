using System.CommandLine;
using System.Text.Json;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Grpc.Core;

namespace BeamCluster.Cli;

/// <summary>Reproduces one of the paper's studies.</summary>
internal static class StudyCommand
{
    public static Command Create()
    {
        var kind = Choice.Argument<StudyKind>("study", "Which of the paper's studies.");
        var folder = new Option<string>("--out") { Description = "The folder for its tables and figures.", HelpName = "DIR", Required = true };
        var drops = new Option<int?>("--drops") { Description = "Random sets of hotspots. Default: the paper's 100, or 4,000 for cdf.", HelpName = "N" };
        var seed = new Option<ulong>("--seed") { Description = "One seed gives one answer. Default: 0.", HelpName = "N" };
        var threads = new Option<int?>("--threads") { Description = "The most threads to use. Default: all cores, or one for runtime.", HelpName = "N" };
        return new CliCommand("study", "Reproduces a study of the paper, with auto beside its methods.", "study trials --out results")
            { kind, folder, drops, seed, threads, Output.FormatOption() }
            .With(Connection.OptionalServer())
            .Does(run => RunAsync(run, new Study(run.Get(kind), run.Get(drops), run.Get(seed)), run.Get(folder)!, run.Get(threads)));
    }

    private static async Task RunAsync(Invocation run, Study study, string folder, int? threads)
    {
        if (threads < 1)
            throw new UsageException($"--threads is {threads}, but must be at least 1.");
        if (threads is not null && run.NamesServer())
            throw new UsageException("--threads cannot go with --server, which uses its silos' solver threads.");
        if (folder.Length == 0 || File.Exists(folder))
            throw new UsageException($"--out is {InputRules.Describe(folder)}, but must name a folder.");
        Directory.CreateDirectory(folder);

        var series = await run.WithProgressAsync($"Study {Choice.Spell(study.Kind)}", progress => run.NamesServer()
            ? RunOnServerAsync(run, study, progress)
            : Task.Run(() => study.Run(threads, progress, run.Cancellation)));

        var summary = StudyTables.Summary(study, series);
        var files = StudyTables.Details(study, series).Prepend((Name: Choice.Spell(study.Kind), Table: summary))
            .Select(entry => (Path: Path.Combine(folder, $"{entry.Name}.csv"), Text: entry.Table.ToCsv()))
            .Concat(StudyFigures.Of(study, series).Select(entry => (Path: Path.Combine(folder, $"{entry.Name}.svg"), Text: entry.Chart.ToSvg())))
            .ToArray();
        foreach (var (path, text) in files)
            await File.WriteAllTextAsync(path, text, run.Cancellation);

        if (run.WantsJson())
        {
            var result = new { study = Choice.Spell(study.Kind), drops = study.Drops, files = files.Select(file => file.Path), rows = summary.ToObjects() };
            await run.Terminal.Output.WriteLineAsync(JsonSerializer.Serialize(result));
            return;
        }

        run.PrintTable([.. summary.Columns.Select(column => column.Heading)], summary.ToText(decimals: 3));
        run.Note($"Simulated; utility and gap in bit/s/Hz. Wrote {string.Join(", ", files.Select(file => file.Path))}.");
    }

    private static async Task<StudySeries[]> RunOnServerAsync(Invocation run, Study study, IProgress<double> progress)
    {
        using var client = run.Connect();
        using var call = new V1.PlanningService.PlanningServiceClient(client.Invoker)
            .RunStudy(study.ToMessage(), cancellationToken: run.Cancellation);
        var series = new List<StudySeries>();
        await foreach (var news in call.ResponseStream.ReadAllAsync(run.Cancellation))
        {
            if (news.Series is null)
                progress.Report(news.Progress);
            else
                series.Add(news.Series.ToModel());
        }

        return [.. series];
    }
}
