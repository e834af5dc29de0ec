using System.CommandLine;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;

namespace BeamCluster.Cli;

/// <summary>Plans a whole network, and shows its gain over passive antennas.</summary>
internal static class PlanCommand
{
    public static Command Create()
    {
        var flags = new PlanFlags();
        var folder = new Option<string>("--out") { Description = "The folder for plan.json, the table, the pictures and the GeoJSON.", HelpName = "DIR", Required = true };
        var threads = new Option<int?>("--threads") { Description = "The most threads to use. Default: all cores.", HelpName = "N" };
        return new CliCommand(
            "plan",
            "Optimizes a network's beams together, and compares them with passive antennas.",
            "plan --cells cells.csv --hotspots hotspots.csv --beams 2 --out plan",
            "plan --cells cells.csv --locations drive-test.txt --effort quick --passive c003,c004 --out plan")
            .With([.. flags.Inputs, folder, .. flags.Settings, threads, Output.FormatOption(), .. flags.Reading])
            .Does(run => RunAsync(run, flags, run.Get(folder)!, run.Get(threads)));
    }

    private static async Task RunAsync(Invocation run, PlanFlags flags, string folder, int? threads)
    {
        if (threads < 1)
            throw new UsageException($"--threads is {threads}, but must be at least 1.");
        if (folder.Length == 0 || File.Exists(folder))
            throw new UsageException($"--out is {InputRules.Describe(folder)}, but must name a folder.");

        var input = await flags.ReadAsync(run);
        var request = input.ToModel();

        // A folder that cannot be made should fail now, and not after minutes of planning.
        Directory.CreateDirectory(folder);
        var plan = await run.WithProgressAsync($"Planning {request.Cells.Count:N0} cells", progress =>
            Task.Run(() => Planner.Plan(request, progress.Report, threads, run.Cancellation).ToMessage()));

        var work = new ParallelOptions { MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount, CancellationToken = run.Cancellation };
        var files = await run.WithProgressAsync("Drawing", _ => Task.Run(() => PlanFiles.Write(folder, plan, request, work)));
        PlanSummary.Print(run, plan, files);
    }
}
