using System.Diagnostics;
using BeamCluster.Cluster;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Cli;

/// <summary>Starts plans on a cluster, and waits for them.</summary>
internal sealed class ClusterPlans(Invocation run) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private readonly Api.BeamClusterClient client = run.Connect();

    public PlanningService.PlanningServiceClient Service => new(client.Invoker);

    public CallOptions Call => new(cancellationToken: run.Cancellation);

    public async Task<string> StartAsync(StartPlanRequest request)
    {
        var planId = (await Service.StartPlanAsync(request, Call)).Job.PlanId;
        run.Note($"Started the plan {planId}. It goes on without this command; see 'beamcluster plans --help'.");
        return planId;
    }

    /// <summary>Waits for a plan's search, over restarts of the server, and gives the plan with its input.</summary>
    public async Task<GetPlanResponse> FinishAsync(string planId)
    {
        var job = (await Service.GetPlanAsync(new() { PlanId = planId }, Call)).Job;
        if (job.IsSearching())
            job = await run.WithProgressAsync($"Planning {job.CellCount:N0} cells", progress => WatchAsync(planId, progress));
        if (!job.HasResult())
            throw new CommandFailedException(job.State == PlanState.Failed
                ? $"The plan {planId} failed: {job.Failure}"
                : $"The plan {planId} was cancelled.");

        var whole = await Service.GetPlanAsync(new() { PlanId = planId, IncludePlan = true, IncludeInput = true }, Call);
        return whole.Input.Hotspots.Count > 0
            ? whole
            : throw new CommandFailedException("A plan's files show its hotspots, which needs the planner role.");
    }

    public void Dispose() => client.Dispose();

    private async Task<PlanJob> WatchAsync(string planId, IProgress<double> progress)
    {
        for (Stopwatch? cutOff = null; ; await Task.Delay(Pause, run.Cancellation))
        {
            try
            {
                using var watch = Service.WatchPlan(new() { PlanId = planId }, Call);
                await foreach (var news in watch.ResponseStream.ReadAllAsync(run.Cancellation))
                {
                    if (!news.Job.IsSearching())
                        return news.Job;
                    progress.Report(news.Job.Progress);
                    cutOff = null;
                }
            }
            catch (RpcException lost) when (lost.StatusCode is StatusCode.Unavailable or StatusCode.Internal
                && !(cutOff?.Elapsed > Patience))
            {
                cutOff ??= Stopwatch.StartNew();
            }
        }
    }
}
