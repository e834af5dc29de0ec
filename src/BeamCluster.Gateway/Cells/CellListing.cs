using System.Buffers.Text;
using System.Text;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.V1;

namespace BeamCluster.Gateway;

/// <summary>One request for a page of cells. A page token names the last cell sent, so changes between pages skip no other cell.</summary>
internal sealed class CellListing
{
    public const int MaxPageSize = 10_000;

    private const int UsualPageSize = 1000;

    // Under the 4 MB that gRPC clients accept by default.
    private const int MaxPageBytes = 3 << 20;

    // One silent silo must not blank a map: its cells are listed without their live part.
    private static readonly TimeSpan SummaryPatience = TimeSpan.FromSeconds(10);

    private readonly ListCellsRequest request;
    private readonly Caller caller;
    private readonly string afterId;

    public CellListing(ListCellsRequest request, Caller caller)
    {
        (this.request, this.caller) = (request, caller);
        var rules = new InputRules();
        rules.Between("page_size", request.PageSize, 0, MaxPageSize);
        rules.Require(Enum.IsDefined(request.View), "view", request.View, "must be settings, summary or hotspots");
        rules.Require(
            Base64Url.IsValid(request.PageToken), "page_token", request.PageToken, "must be the next_page_token of an earlier page");
        request.Area?.Check(rules.Within("area"));
        rules.ThrowIfBroken();
        if (request.View == CellView.Hotspots && (caller.Roles & (Roles.Readers | Roles.Admin)) == 0)
            throw new RefusedException(Grpc.Core.StatusCode.PermissionDenied, $"The token {caller.Name} may not see hotspots.");
        afterId = Encoding.UTF8.GetString(Base64Url.DecodeFromChars(request.PageToken));
    }

    public async Task<ListCellsResponse> PageAsync(CatalogSnapshot snapshot, CellGrains cells, CancellationToken cancellation)
    {
        var matching = snapshot.Ordered.Where(Matches).ToList();
        var rest = matching.SkipWhile(cell => string.CompareOrdinal(cell.CellId, afterId) <= 0).ToList();
        var page = rest[..Math.Min(rest.Count, request.PageSize == 0 ? UsualPageSize : request.PageSize)];

        var response = new ListCellsResponse { TotalSize = matching.Count };
        var bytes = 0;
        if (request.View is CellView.Summary or CellView.Hotspots)
            response.Summaries.Add((await SummariesAsync(page, cells, cancellation))
                .TakeWhile(summary => (bytes += summary.CalculateSize() + 4) <= MaxPageBytes));
        else
            response.Cells.Add(page.Select(cell => cell.Message).TakeWhile(cell => (bytes += cell.CalculateSize() + 4) <= MaxPageBytes));

        var sent = response.Cells.Count + response.Summaries.Count;
        if (sent < rest.Count)
            response.NextPageToken = Base64Url.EncodeToString(Encoding.UTF8.GetBytes(page[sent - 1].CellId));
        return response;
    }

    private bool Matches(CellSettings cell) =>
        caller.MayUse(cell.CellId)
        && cell.CellId.Contains(request.IdContains, StringComparison.OrdinalIgnoreCase)
        && (request.Area?.Contains(cell.Site.Position) ?? true);

    private async Task<CellSummary[]> SummariesAsync(List<CellSettings> page, CellGrains cells, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(SummaryPatience);
        var summaries = new CellSummary[page.Count];
        await Parallel.ForAsync(
            0, page.Count, new ParallelOptions { MaxDegreeOfParallelism = 128, CancellationToken = cancellation }, async (i, _) =>
        {
            try
            {
                patience.Token.ThrowIfCancellationRequested();
                var summary = summaries[i] = await cells.CallAsync(
                    page[i].CellId, cell => cell.GetSummaryAsync(request.View == CellView.Hotspots), patience.Token);
                for (var h = summary.Hotspots.Count - 1; h >= 0 && !caller.SeesSmallHotspots; h--)
                {
                    if (summary.Hotspots[h].Users < page[i].MinVisibleUsers)
                        summary.Hotspots.RemoveAt(h);
                }
            }
            catch (Exception failure) when (CellGrains.IsPassing(failure) || failure is RefusedException or StoreUnavailableException)
            {
                summaries[i] = CellReport.Summary(page[i]);
            }
        });
        return summaries;
    }
}
