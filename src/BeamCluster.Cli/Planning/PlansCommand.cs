using System.CommandLine;
using BeamCluster.V1;
using static System.FormattableString;

namespace BeamCluster.Cli;

/// <summary>The plans that a cluster keeps.</summary>
internal static class PlansCommand
{
    private const string Example = "20260301-091500-2047c1";

    public static Command Create()
    {
        var folder = PlanCommand.FolderOption();
        var skip = new Option<bool>("--skip-mismatched-cells") { Description = "Leave out cells that are not live, or are not as they were planned." };
        var list = new CliCommand("list", "Lists the plans, newest first.", "plans list") { Output.FormatOption() };
        return new CliCommand("plans", "Manages the plans that 'plan --server' has started.", "plans list")
        {
            list.With(Connection.Options()).Does(ListAsync),
            ForOnePlan("get", "Waits for a plan, and writes its files.", " --out plan", [folder],
                (run, id) => GetAsync(run, id, run.Get(folder)!)),
            ForOnePlan("cancel", "Ends a plan's search.", "", [], CancelAsync),
            ForOnePlan("apply", "Pins the live cells to a plan's weights.", "", [skip], (run, id) => ApplyAsync(run, id, run.Get(skip))),
            ForOnePlan("undo", "Gives the cells that have a plan's weights their former state.", "", [], UndoAsync),
            ForOnePlan("delete", "Forgets a plan.", "", [], DeleteAsync),
        };
    }

    private static CliCommand ForOnePlan(
        string name, string description, string exampleFlags, Option[] options, Func<Invocation, string, Task> work)
    {
        var id = new Argument<string>("ID") { Description = "The plan." };
        return new CliCommand(name, description, $"plans {name} {Example}{exampleFlags}") { id }
            .With([.. options, Output.FormatOption(), .. Connection.Options()])
            .Does(run => work(run, run.Get(id)));
    }

    private static async Task ListAsync(Invocation run)
    {
        using var plans = new ClusterPlans(run);
        var all = new ListPlansResponse();
        do
        {
            var page = await plans.Service.ListPlansAsync(new() { PageToken = all.NextPageToken }, plans.Call);
            all.Jobs.Add(page.Jobs);
            all.NextPageToken = page.NextPageToken;
        }
        while (all.NextPageToken.Length > 0);

        if (run.WantsJson())
            run.PrintJson(all);
        else if (all.Jobs.Count == 0)
            run.Note("There are no plans. Start one with 'beamcluster plan --server URL'.");
        else
            run.PrintTable(["Plan", "Title", "State", "Cells", "Gain over passive"], all.Jobs.Select(Row));

        static string[] Row(PlanJob job) =>
        [
            job.PlanId,
            job.Title,
            Choice.Spell(job.State) + (job.State is PlanState.Running or PlanState.Applying or PlanState.Undoing
                ? Invariant($" {100 * job.Progress:F0}%")
                : ""),
            Invariant($"{job.CellCount:N0}"),
            job.Summary is { } plan ? Invariant($"{plan.Optimized.TotalBpsHz / plan.Passive.TotalBpsHz:F2}x") : "-",
        ];
    }

    private static async Task GetAsync(Invocation run, string planId, string folder)
    {
        PlanCommand.CheckFolder(folder);
        using var plans = new ClusterPlans(run);
        await PlanCommand.FetchAsync(run, plans, planId, folder, threads: null);
    }

    private static async Task CancelAsync(Invocation run, string planId)
    {
        using var plans = new ClusterPlans(run);
        Report(run, (await plans.Service.CancelPlanAsync(new() { PlanId = planId }, plans.Call)).Job, $"Cancelled the plan {planId}.");
    }

    private static async Task ApplyAsync(Invocation run, string planId, bool skipMismatched)
    {
        using var plans = new ClusterPlans(run);
        var job = (await plans.Service.ApplyPlanAsync(new() { PlanId = planId, SkipMismatchedCells = skipMismatched }, plans.Call)).Job;
        Report(run, job,
            $"Applied the plan {planId}. Cells pinned: {job.Rollout.ChangedCount:N0}; left as they were: {job.Rollout.SkippedCount:N0}.");
        if (job.Rollout is { ChangedCount: 0, SkippedCount: > 0 })
            throw new CommandFailedException("No live cell could take the plan's weights.");
    }

    private static async Task UndoAsync(Invocation run, string planId)
    {
        using var plans = new ClusterPlans(run);
        var job = (await plans.Service.UndoPlanAsync(new() { PlanId = planId }, plans.Call)).Job;
        Report(run, job,
            $"Undid the plan {planId}. Cells restored: {job.Rollout.ChangedCount:N0}; left as they were: {job.Rollout.SkippedCount:N0}.");
    }

    private static async Task DeleteAsync(Invocation run, string planId)
    {
        using var plans = new ClusterPlans(run);
        await plans.Service.DeletePlanAsync(new() { PlanId = planId }, plans.Call);
        run.Note($"Deleted the plan {planId}.");
    }

    private static void Report(Invocation run, PlanJob job, string outcome)
    {
        if (run.WantsJson())
            run.PrintJson(job);
        run.Note(outcome);
        foreach (var reason in job.Rollout?.SkipReasons ?? [])
            run.Note(reason);
    }
}
