using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Grpc.Core;

namespace BeamCluster.Gateway;

/// <summary>Checks planning calls, and hands their work to the silos.</summary>
internal sealed class PlanningService(
    BatchClient batch, PlanningLimits limits, PlanDesk desk, PlanStore plans, CellCatalog catalog, WeightsService weights,
    BeamFootprints footprints)
    : V1.PlanningService.PlanningServiceBase
{
    [Allow(Roles.Planner, ChecksCells = true)]
    public override async Task<V1.SolveResponse> Solve(V1.SolveRequest request, ServerCallContext context)
    {
        var (problem, _) = BatchSolver.Read(request);
        using var admission = limits.Admit(PlanningLimits.CostOf(problem.Array.Count, problem.Hotspots.Count));
        var solution = await batch.CallAsync(grain => grain.SolveAsync(request, context.CancellationToken), context.CancellationToken);
        return new() { Solution = solution };
    }

    [Allow(Roles.Planner, ChecksCells = true)]
    public override async Task RunStudy(
        V1.RunStudyRequest request, IServerStreamWriter<V1.RunStudyResponse> responseStream, ServerCallContext context)
    {
        request.ToModel();
        using var admission = limits.Admit(PlanningLimits.StudyCost);
        var sent = new HashSet<(string, int, int, int)>();
        await foreach (var news in batch.StreamAsync(
            grain => grain.RunStudyAsync(request, context.CancellationToken), context.CancellationToken))
        {
            if (news.Series is not { } series || sent.Add((series.Method, series.HotspotCount, series.BeamCount, series.Trials)))
                await responseStream.WriteAsync(news, context.CancellationToken);
        }
    }

    [Allow(Roles.Readers | Roles.Controller, ChecksCells = true)]
    public override async Task<V1.GetPatternCutsResponse> GetPatternCuts(V1.GetPatternCutsRequest request, ServerCallContext context)
    {
        if (request.CellId.Length > 0)
            request = await OfLiveCellAsync(request, context);
        else if (request.Revision != 0)
            throw new InvalidInputException("revision", request.Revision, "needs a cell_id");
        var cuts = new PatternCuts(request);
        using var admission = limits.Admit(1);
        return cuts.IsQuick
            ? cuts.Draw()
            : await batch.CallAsync(grain => grain.DrawCutsAsync(request, context.CancellationToken), context.CancellationToken);
    }

    [Allow(Roles.Readers, ChecksCells = true)]
    public override async Task<V1.GetBeamFootprintsResponse> GetBeamFootprints(
        V1.GetBeamFootprintsRequest request, ServerCallContext context)
    {
        using var admission = limits.Admit(PlanningLimits.MapCost);
        return new() { Footprints = { await footprints.DrawAsync(request.CellIds, Caller.Of(context), context.CancellationToken) } };
    }

    [Allow(Roles.Readers)]
    public override async Task<V1.GetCoverageMapResponse> GetCoverageMap(V1.GetCoverageMapRequest request, ServerCallContext context)
    {
        CoverageMaps.Check(request);
        if (request.PlanId.Length > 0 && (await plans.ReadAsync(request.PlanId)).Job is var job)
            job.Require(job.HasResult(), "only a finished plan has a map");
        using var admission = limits.Admit(PlanningLimits.MapCost);
        var key = request.PlanId.Length > 0 ? $"plan/{request.PlanId}" : NetworkWatch.GrainKey;
        return await batch.CallAsync(grain => grain.DrawMapAsync(request, context.CancellationToken), context.CancellationToken, key);
    }

    [Allow(Roles.Readers)]
    public override Task<V1.GetNetworkThroughputResponse> GetNetworkThroughput(
        V1.GetNetworkThroughputRequest request, ServerCallContext context) =>
        batch.CallAsync(grain => grain.GetThroughputAsync(context.CancellationToken), context.CancellationToken, NetworkWatch.GrainKey);

    [Allow(Roles.Planner)]
    public override async Task<V1.StartPlanResponse> StartPlan(V1.StartPlanRequest request, ServerCallContext context)
    {
        using var admission = limits.Admit(PlanningLimits.WholePlanCost);
        return new() { Job = await desk.StartAsync(request, context.CancellationToken) };
    }

    [Allow(Roles.Readers)]
    public override Task<V1.ListPlansResponse> ListPlans(V1.ListPlansRequest request, ServerCallContext context) =>
        desk.ListAsync(request, context.CancellationToken);

    [Allow(Roles.Readers)]
    public override async Task<V1.GetPlanResponse> GetPlan(V1.GetPlanRequest request, ServerCallContext context)
    {
        var job = await desk.GetAsync(request.PlanId, context.CancellationToken);
        using var admission = limits.Admit(request.IncludePlan || request.IncludeInput ? PlanningLimits.CostOfReading(job) : 1);
        var response = new V1.GetPlanResponse
        {
            Job = job,
            Plan = request.IncludePlan && job.HasResult() ? await plans.ReadResultAsync(job.PlanId) : null,
            Input = request.IncludeInput ? await plans.ReadInputAsync(job.PlanId) : null,
        };
        if (!Caller.Of(context).SeesSmallHotspots)
        {
            response.Plan?.Hotspots.Clear();
            response.Input?.Hotspots.Clear();
        }

        return response;
    }

    [Allow(Roles.Readers)]
    public override async Task WatchPlan(
        V1.WatchPlanRequest request, IServerStreamWriter<V1.WatchPlanResponse> responseStream, ServerCallContext context)
    {
        await foreach (var job in desk.WatchAsync(request.PlanId, context.CancellationToken))
            await responseStream.WriteAsync(new() { Job = job }, context.CancellationToken);
    }

    [Allow(Roles.Planner)]
    public override async Task<V1.CancelPlanResponse> CancelPlan(V1.CancelPlanRequest request, ServerCallContext context) =>
        new() { Job = await desk.CancelAsync(request.PlanId, context.CancellationToken) };

    [Allow(Roles.Admin)]
    public override async Task<V1.ApplyPlanResponse> ApplyPlan(V1.ApplyPlanRequest request, ServerCallContext context) =>
        new() { Job = await desk.ApplyAsync(request, context.CancellationToken) };

    [Allow(Roles.Admin)]
    public override async Task<V1.UndoPlanResponse> UndoPlan(V1.UndoPlanRequest request, ServerCallContext context) =>
        new() { Job = await desk.UndoAsync(request.PlanId, context.CancellationToken) };

    [Allow(Roles.Planner)]
    public override async Task<V1.DeletePlanResponse> DeletePlan(V1.DeletePlanRequest request, ServerCallContext context)
    {
        await desk.DeleteAsync(request.PlanId, context.CancellationToken);
        return new();
    }

    /// <summary>The request with a live cell's array and weights given in it.</summary>
    private async Task<V1.GetPatternCutsRequest> OfLiveCellAsync(V1.GetPatternCutsRequest request, ServerCallContext context)
    {
        if (request.Array is not null || request.Hardware is not null || request.Beams.Count > 0 || request.HasFrequencyMhz)
            throw new InvalidInputException(
                "cell_id", request.CellId, "must be empty when an array, hardware, a carrier or beams are given");
        var sent = (await weights.GetWeights(new() { CellId = request.CellId, Revision = request.Revision }, context)).Weights;
        var settings = await catalog.RequireAsync(request.CellId);
        settings = settings.Etag == sent.CellEtag ? settings : (await catalog.ReadAsync()).Find(request.CellId) ?? settings;
        if (sent.Beams[0].Re.Count != settings.Site.Array.Count)
            throw new RefusedException(
                StatusCode.FailedPrecondition, $"Revision {sent.Revision} of the cell {request.CellId} was made for another array.");

        var array = new V1.AntennaArray(settings.Message.Array ?? new());
        if (array.ElementPattern is null or { Cuts: null, Standard: V1.StandardPattern.Unspecified })
            array.ElementPattern = new() { Standard = V1.StandardPattern.Tr38901 };
        return new(request)
        {
            Revision = sent.Revision,
            Array = array,
            Hardware = settings.Message.Hardware,
            FrequencyMhz = settings.Site.FrequencyMhz,
            Beams = { sent.Beams },
        };
    }
}
