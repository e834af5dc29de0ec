using System.Globalization;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.Formats;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Gateway;

/// <summary>Serves weights: once, as they change, and from the history.</summary>
internal sealed class WeightsService(
    CellCatalog catalog, CellGrains cells, WeightsFeed feed, RevisionHistory history, RevisionFloors floors, TimeProvider clock)
    : V1.WeightsService.WeightsServiceBase
{
    public const int MaxAbsentCells = 1000;

    private const int MaxNoteLength = 1000;

    // A large array's pattern takes seconds and megabytes, so any number of callers get one thread between them.
    private static readonly TaskScheduler OnePatternAtATime = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;

    [Allow(Roles.Readers | Roles.Controller, ChecksCells = true)]
    public override async Task<GetWeightsResponse> GetWeights(GetWeightsRequest request, ServerCallContext context)
    {
        var settings = await catalog.RequireAsync(context.CellId(request.CellId));
        var published = await PublishedAsync(settings, context);
        var isOlder = request.Revision != 0 && request.Revision != published.Revision;
        return new() { Weights = isOlder ? await history.GetAsync(settings, request.Revision, context.CancellationToken) : published };
    }

    [Allow(Roles.Readers | Roles.Controller, ChecksCells = true)]
    public override async Task WatchWeights(
        WatchWeightsRequest request, IServerStreamWriter<WatchWeightsResponse> responseStream, ServerCallContext context)
    {
        using var watch = new WeightsWatch(feed);
        foreach (var (i, cellId) in request.CellIds.Index())
        {
            // One that is resumed may have been deleted meanwhile, which is news and no mistake.
            if (catalog.Current.Find(context.CellId(cellId, $"cell_ids[{i}]")) is null && !request.KnownRevisions.ContainsKey(cellId))
                await catalog.RequireAsync(cellId);
        }

        var known = await catalog.ReadAsync();
        var caller = Caller.Of(context);
        var named = request.CellIds.Count > 0 ? request.CellIds : request.KnownRevisions.Keys.Where(caller.MayUse);
        if (named.Count(cellId => known.Find(cellId) is null) > MaxAbsentCells)
            throw new RefusedException(
                StatusCode.ResourceExhausted, $"A stream may name at most {MaxAbsentCells} cells that do not exist.");
        foreach (var cellId in named)
            Add(cellId);

        await context.WriteResponseHeadersAsync([]);
        await TogetherAsync(
            context,
            ended => request.CellIds.Count > 0 ? Task.Delay(Timeout.Infinite, ended) : AddAllAsync(ended),
            watch,
            (cellId, weights, ended) =>
                responseStream.WriteAsync(weights is null ? new() { DeletedCellId = cellId } : new() { Weights = weights }, ended));

        void Add(string cellId)
        {
            var held = request.KnownRevisions.GetValueOrDefault(cellId);
            watch.Add(cellId, revision => revision <= held);
        }

        async Task AddAllAsync(CancellationToken ended)
        {
            for (; ; known = catalog.Current)
            {
                foreach (var cell in known.Ordered.Where(cell => caller.MayUse(cell.CellId)))
                    Add(cell.CellId);
                await catalog.ChangedAsync(known).WaitAsync(ended);
            }
        }
    }

    [Allow(Roles.Controller, ChecksCells = true)]
    public override async Task ControlWeights(
        IAsyncStreamReader<ControlWeightsRequest> requestStream,
        IServerStreamWriter<ControlWeightsResponse> responseStream,
        ServerCallContext context)
    {
        using var watch = new WeightsWatch(feed);
        await context.WriteResponseHeadersAsync([]);
        await TogetherAsync(
            context,
            ended => new ControllerSession(watch, catalog, cells, clock, context).ListenAsync(requestStream, ended),
            watch,
            (cellId, weights, ended) =>
                responseStream.WriteAsync(weights is null ? new() { DeletedCellId = cellId } : new() { Weights = weights }, ended));
    }

    [Allow(Roles.Readers | Roles.Controller, ChecksCells = true)]
    public override async Task<ListRevisionsResponse> ListRevisions(ListRevisionsRequest request, ServerCallContext context)
    {
        var rules = new InputRules();
        var before = long.MaxValue;
        rules.Require(request.PageSize >= 0, "page_size", request.PageSize, "must not be negative");
        var readable = request.PageToken.Length == 0
            || long.TryParse(request.PageToken, NumberStyles.None, CultureInfo.InvariantCulture, out before);
        rules.Require(readable, "page_token", request.PageToken, "must be the next_page_token of an earlier page");
        rules.ThrowIfBroken();

        // A new cell has its first revision only once it has been called.
        var settings = await catalog.RequireAsync(context.CellId(request.CellId));
        await PublishedAsync(settings, context);
        var rest = (await history.ListAsync(settings, 0, context.CancellationToken)).FindAll(weights => weights.Revision < before);
        var response = new ListRevisionsResponse { Revisions = { rest.Take(request.PageSize > 0 ? request.PageSize : rest.Count) } };
        foreach (var weights in response.Revisions)
            weights.Beams.Clear();
        if (response.Revisions.Count < rest.Count)
            response.NextPageToken = response.Revisions[^1].Revision.ToString(CultureInfo.InvariantCulture);
        return response;
    }

    [Allow(Roles.Admin, ChecksCells = true)]
    public override async Task<PinWeightsResponse> PinWeights(PinWeightsRequest request, ServerCallContext context)
    {
        var settings = await catalog.RequireAsync(context.CellId(request.CellId));
        var rules = new InputRules();
        rules.Require(request.Note.Length <= MaxNoteLength, "note", request.Note, $"must have at most {MaxNoteLength} characters");
        rules.Require(
            request.Revision == 0 || request.Beams.Count == 0, "revision", request.Revision, "beams are given too: give one of them");
        foreach (var (i, beam) in request.Beams.Index())
        {
            rules.Within("beams", i).Between("azimuth_from_deg", beam.AzimuthFromDeg, -180, 180);
            rules.Within("beams", i).Between("azimuth_to_deg", beam.AzimuthToDeg, -180, 180);
        }

        rules.ThrowIfBroken();
        if (request.Beams.Count > 0 && WeightRules.FirstBreach(request.Beams.ToModel(), settings.Site) is { } breach)
            throw new InvalidInputException([breach]);

        var (beams, note) = (request.Beams, request.Note);
        if (request.Revision != 0)
        {
            await PublishedAsync(settings, context);
            beams = (await history.GetAsync(settings, request.Revision, context.CancellationToken)).Beams;
            note = $"The weights of revision {request.Revision}. {note}".TrimEnd();
        }

        var pinned = await cells.CallAsync(settings.CellId, cell => cell.PinAsync([.. beams], note), context.CancellationToken);
        return new() { Weights = pinned };
    }

    [Allow(Roles.Admin, ChecksCells = true)]
    public override async Task<UnpinWeightsResponse> UnpinWeights(UnpinWeightsRequest request, ServerCallContext context)
    {
        var settings = await catalog.RequireAsync(context.CellId(request.CellId));
        return new() { Weights = await cells.CallAsync(settings.CellId, cell => cell.UnpinAsync(), context.CancellationToken) };
    }

    [Allow(Roles.Readers | Roles.Controller, ChecksCells = true)]
    public override async Task<ExportWeightsResponse> ExportWeights(ExportWeightsRequest request, ServerCallContext context)
    {
        var weights = (await GetWeights(new() { CellId = request.CellId, Revision = request.Revision }, context)).Weights;
        var settings = await catalog.RequireAsync(request.CellId);
        var export = new WeightsExport(weights, weights.Beams.ToModel(), settings.Site, settings.Message.Array?.DualPolarized ?? false);
        if (request.Format is not (ExportFormat.Msi or ExportFormat.Grid))
            return export.Write(request);

        var cancellation = context.CancellationToken;
        var response = await Task.Factory.StartNew(
            () => export.Write(request, cancellation), cancellation, TaskCreationOptions.None, OnePatternAtATime);
        if (request.Revision > 0 && weights.CellEtag != settings.Message.Etag)
            response.Warnings.Add($"The settings have changed since revision {weights.Revision}. This is its pattern on today's array.");
        return response;
    }

    /// <summary>Sends a watch's news while something else adds cells to it, until either ends.</summary>
    private static async Task TogetherAsync(
        ServerCallContext context,
        Func<CancellationToken, Task> add,
        WeightsWatch watch,
        Func<string, Weights?, CancellationToken, Task> send)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken);
        Task[] halves = [add(ended.Token), SendAsync()];
        var first = await Task.WhenAny(halves);
        await ended.CancelAsync();
        await Task.WhenAll(halves).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;

        // Cancelling a write resets the stream, which would lose the other half's status: only the call's own end may.
        async Task SendAsync()
        {
            await foreach (var (cellId, weights) in watch.ReadAllAsync(ended.Token))
            {
                ended.Token.ThrowIfCancellationRequested();
                await send(cellId, weights, context.CancellationToken);
            }
        }
    }

    private async Task<Weights> PublishedAsync(CellSettings settings, ServerCallContext context)
    {
        // The commonest call by far, so the first try pays for no retry loop and no cancellation.
        try
        {
            if (await cells[settings.CellId].GetWeightsAsync() is var weights && floors.Admit(weights))
                return weights;
        }
        catch (Exception failure) when (CellGrains.IsPassing(failure))
        {
            context.CancellationToken.ThrowIfCancellationRequested();
        }

        return await cells.CallAsync(settings.CellId, CaughtUpAsync, context.CancellationToken);
    }

    private async Task<Weights> CaughtUpAsync(ICellGrain cell)
    {
        var weights = await cell.GetWeightsAsync();
        if (floors.Admit(weights))
            return weights;
        await cell.RecheckAsync();
        throw new TimeoutException($"The cell {weights.CellId} has yet to catch up with a revision that was served before.");
    }
}
