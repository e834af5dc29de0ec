using System.Globalization;
using System.Runtime.CompilerServices;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.Extensions.Hosting;

namespace BeamCluster.Gateway;

/// <summary>A gateway's side of stored plans. What is at rest is read from the store, and the rest is asked of the plan's grain.</summary>
internal sealed class PlanDesk(
    PlanStore plans, PlanSources sources, PlanRollouts rollouts, IGrainFactory grains, CellGrains patient, TimeProvider clock,
    IHostApplicationLifetime lifetime)
{
    private const int MaxUnfinished = 16;
    private const int UsualPageSize = 100, MostNotes = 30;

    // Under the 4 MB that gRPC clients accept by default.
    private const int MaxPageBytes = 3 << 20;

    private static readonly TimeSpan WatchPeriod = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan ReadersPatience = TimeSpan.FromSeconds(2);

    public async Task<V1.PlanJob> StartAsync(V1.StartPlanRequest request, CancellationToken cancellation)
    {
        if ((await plans.SearchingAsync()).Length >= MaxUnfinished)
            throw new RefusedException(
                StatusCode.ResourceExhausted, $"A cluster takes at most {MaxUnfinished} unfinished plans. Wait for one, or cancel it.");
        if ((await plans.ListAsync()).Length >= PlanStore.MaxPlans)
            throw new RefusedException(StatusCode.ResourceExhausted, $"A cluster keeps at most {PlanStore.MaxPlans} plans. Delete some.");

        var (input, notes) = await sources.GatherAsync(request, cancellation);
        var now = clock.GetUtcNow();
        var job = new V1.PlanJob
        {
            Title = request.Title,
            State = V1.PlanState.Queued,
            CreateTime = now.ToTimestamp(),
            Options = input.Options ?? new(),
            CellCount = input.Cells.Count,
            HotspotCount = input.Hotspots.Count,
            Users = input.Hotspots.Sum(hotspot => hotspot.Users),
            Notes = { notes.Take(MostNotes) },
        };
        if (request.ValidateOnly)
            return job;

        job.PlanId = string.Create(CultureInfo.InvariantCulture, $"{now:yyyyMMdd-HHmmss-fff}{Random.Shared.Next(0x1000):x3}");
        await plans.CreateAsync(job, input);
        return await WithProgressAsync(job, cancellation);
    }

    public async Task<V1.PlanJob> GetAsync(string planId, CancellationToken cancellation) =>
        await WithProgressAsync((await plans.ReadAsync(planId)).Job, cancellation);

    public async Task<V1.ListPlansResponse> ListAsync(V1.ListPlansRequest request, CancellationToken cancellation)
    {
        var rules = new InputRules();
        rules.Between("page_size", request.PageSize, 0, PlanStore.MaxPlans);
        rules.ThrowIfBroken();

        V1.PlanJob[] rest = [.. (await plans.ListAsync()).Reverse()
            .Where(job => request.PageToken.Length == 0 || string.CompareOrdinal(job.PlanId, request.PageToken) < 0)];
        var bytes = 0;
        var page = await Task.WhenAll(rest.Take(request.PageSize > 0 ? request.PageSize : UsualPageSize)
            .TakeWhile((job, place) => (bytes += job.CalculateSize()) <= MaxPageBytes || place == 0)
            .Select(job => WithProgressAsync(job, cancellation)));
        return new() { Jobs = { page }, NextPageToken = page.Length < rest.Length ? page[^1].PlanId : "" };
    }

    /// <summary>Gives each new state, up to the first that is not busy.</summary>
    public async IAsyncEnumerable<V1.PlanJob> WatchAsync(string planId, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var last = await GetAsync(planId, cancellation);
        yield return last;
        while (last.IsBusy())
        {
            await Task.Delay(WatchPeriod, clock, cancellation);
            lifetime.ApplicationStopping.ThrowIfCancellationRequested();
            if (await WithProgressAsync(last, cancellation) is var next && !next.Equals(last))
                yield return last = next;
        }
    }

    public Task<V1.PlanJob> CancelAsync(string planId, CancellationToken cancellation) =>
        CallAsync(planId, plan => plan.CancelAsync(), cancellation);

    public async Task<V1.PlanJob> ApplyAsync(V1.ApplyPlanRequest request, CancellationToken cancellation)
    {
        if (!request.SkipMismatchedCells && (await plans.ReadAsync(request.PlanId)).Job.HasResult())
            await rollouts.RequireMatchingCellsAsync(request.PlanId);
        await CallAsync(request.PlanId, plan => plan.ApplyAsync(), cancellation);
        return await WatchAsync(request.PlanId, cancellation).LastAsync(cancellation);
    }

    public async Task<V1.PlanJob> UndoAsync(string planId, CancellationToken cancellation)
    {
        await CallAsync(planId, plan => plan.UndoAsync(), cancellation);
        return await WatchAsync(planId, cancellation).LastAsync(cancellation);
    }

    public Task DeleteAsync(string planId, CancellationToken cancellation) => CallAsync(planId, plan => plan.DeleteAsync(), cancellation);

    /// <summary>A busy plan's newest state. While its silo fails over, the one that is known will do.</summary>
    private async Task<V1.PlanJob> WithProgressAsync(V1.PlanJob known, CancellationToken cancellation)
    {
        try
        {
            return known.IsBusy()
                ? await grains.GetGrain<IPlanGrain>(known.PlanId).TendAsync().WaitAsync(ReadersPatience, clock, cancellation)
                : known;
        }
        catch (Exception failure) when ((CellGrains.IsPassing(failure) || failure is StoreUnavailableException)
            && !cancellation.IsCancellationRequested)
        {
            return known;
        }
    }

    private async Task<T> CallAsync<T>(string planId, Func<IPlanGrain, Task<T>> call, CancellationToken cancellation)
    {
        await plans.ReadAsync(planId);
        return await patient.CallGrainAsync(planId, call, cancellation);
    }
}
