using System.CommandLine;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;

namespace BeamCluster.Cli;

/// <summary>Plans a whole network, and shows its gain over passive antennas.</summary>
internal sealed class PlanCommand
{
    private readonly PlanFlags flags = new();
    private readonly Option<string> folder = FolderOption();
    private readonly Option<int?> threads = new("--threads") { Description = "The most threads to use here. Default: all cores.", HelpName = "N" };
    private readonly Option<bool> live = new("--live") { Description = "With --server: plan its live cells for their demand, in place of files." };
    private readonly Option<string> title = new("--title") { Description = "With --server: a name to list the plan by.", HelpName = "TEXT" };

    public static Command Create()
    {
        var plan = new PlanCommand();
        return new CliCommand(
            "plan",
            "Optimizes a network's beams together, and compares them with passive antennas.",
            "plan --cells cells.csv --hotspots hotspots.csv --beams 2 --out plan",
            "plan --cells cells.csv --locations drive-test.txt --effort quick --passive c003,c004 --out plan",
            "plan --server http://127.0.0.1:5080 --live --out plan")
            .With([.. plan.flags.Inputs, plan.folder, .. plan.flags.Settings, plan.threads, Output.FormatOption()])
            .With([.. Connection.OptionalServer(), plan.live, plan.title, .. plan.flags.Reading])
            .Does(plan.RunAsync);
    }

    public static Option<string> FolderOption() =>
        new("--out") { Description = "The folder for plan.json, the table, the pictures and the GeoJSON.", HelpName = "DIR", Required = true };

    public static void CheckFolder(string folder)
    {
        if (folder.Length == 0 || File.Exists(folder))
            throw new UsageException($"--out is {InputRules.Describe(folder)}, but must name a folder.");
    }

    /// <summary>Waits for a cluster's plan, and writes and prints it as one that was made here.</summary>
    public static async Task FetchAsync(Invocation run, ClusterPlans plans, string planId, string folder, int? threads)
    {
        var whole = await plans.FinishAsync(planId);
        Directory.CreateDirectory(folder);
        await ShowAsync(run, whole.Plan, whole.Input.ToModel(), folder, threads, planId);
    }

    private static async Task ShowAsync(Invocation run, V1.Plan plan, PlanRequest request, string folder, int? threads, string? planId = null)
    {
        var work = new ParallelOptions { MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount, CancellationToken = run.Cancellation };
        var files = await run.WithProgressAsync("Drawing", _ => Task.Run(() => PlanFiles.Write(folder, plan, request, work)));
        PlanSummary.Print(run, plan, files, planId);
    }

    private async Task RunAsync(Invocation run)
    {
        var (path, mostThreads) = (run.Get(folder)!, run.Get(threads));
        if (mostThreads < 1)
            throw new UsageException($"--threads is {mostThreads}, but must be at least 1.");
        if (!run.NamesServer() && (run.Has(live) || run.Has(title)))
            throw new UsageException($"{(run.Has(live) ? live.Name : title.Name)} needs --server.");
        CheckFolder(path);

        var input = run.Get(live) ? flags.ReadForLiveCells(run) : await flags.ReadAsync(run);
        var request = run.Get(live) ? null : input.ToModel();

        // A folder that cannot be made should fail now, and not after minutes of planning.
        Directory.CreateDirectory(path);
        if (run.NamesServer())
        {
            using var plans = new ClusterPlans(run);
            var planId = await plans.StartAsync(new() { Title = run.Get(title) ?? "", Input = input, LiveCells = run.Get(live), LiveDemand = run.Get(live) });
            await FetchAsync(run, plans, planId, path, mostThreads);
            return;
        }

        var plan = await run.WithProgressAsync($"Planning {request!.Cells.Count:N0} cells", progress =>
            Task.Run(() => Planner.Plan(request, progress.Report, mostThreads, run.Cancellation).ToMessage()));
        await ShowAsync(run, plan, request, path, mostThreads);
    }
}
