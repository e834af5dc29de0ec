using BeamCluster.Cluster;
using Grpc.Core;

namespace BeamCluster.Gateway;

/// <summary>Checks planning calls, and hands their work to the silos.</summary>
internal sealed class PlanningService(BatchClient batch, PlanningLimits limits) : V1.PlanningService.PlanningServiceBase
{
    [Allow(Roles.Planner, ChecksCells = true)]
    public override async Task<V1.SolveResponse> Solve(V1.SolveRequest request, ServerCallContext context)
    {
        var (problem, _) = BatchSolver.Read(request);
        using var admission = limits.Admit(PlanningLimits.CostOf(problem.Array.Count, problem.Hotspots.Count));
        return new() { Solution = await batch.CallAsync(grain => grain.SolveAsync(request, context.CancellationToken), context.CancellationToken) };
    }

    [Allow(Roles.Planner, ChecksCells = true)]
    public override async Task RunStudy(V1.RunStudyRequest request, IServerStreamWriter<V1.RunStudyResponse> responseStream, ServerCallContext context)
    {
        request.ToModel();
        using var admission = limits.Admit(PlanningLimits.StudyCost);
        var sent = new HashSet<(string, int, int, int)>();
        await foreach (var news in batch.StreamAsync(grain => grain.RunStudyAsync(request, context.CancellationToken), context.CancellationToken))
        {
            if (news.Series is not { } series || sent.Add((series.Method, series.HotspotCount, series.BeamCount, series.Trials)))
                await responseStream.WriteAsync(news, context.CancellationToken);
        }
    }

    [Allow(Roles.Readers | Roles.Controller, ChecksCells = true)]
    public override async Task<V1.GetPatternCutsResponse> GetPatternCuts(V1.GetPatternCutsRequest request, ServerCallContext context)
    {
        _ = new PatternCuts(request);
        using var admission = limits.Admit(1);
        return await batch.CallAsync(grain => grain.DrawCutsAsync(request, context.CancellationToken), context.CancellationToken);
    }

    [Allow(Roles.Readers)]
    public override Task<V1.GetCoverageMapResponse> GetCoverageMap(V1.GetCoverageMapRequest request, ServerCallContext context) =>
        base.GetCoverageMap(request, context);

    [Allow(Roles.Readers)]
    public override Task<V1.GetNetworkThroughputResponse> GetNetworkThroughput(V1.GetNetworkThroughputRequest request, ServerCallContext context) =>
        base.GetNetworkThroughput(request, context);
}
