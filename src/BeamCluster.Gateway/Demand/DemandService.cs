using System.Threading.Channels;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Gateway;

/// <summary>Takes in reports and hotspots, and acknowledges them once their cells have stored them.</summary>
internal sealed class DemandService(ReportIntake intake, CellCatalog catalog, CellGrains cells, TimeProvider clock)
    : V1.DemandService.DemandServiceBase
{
    private const int MaxBatchesUnacknowledged = 8192;

    [Allow(Roles.Ingest, ChecksCells = true)]
    public override async Task StreamReports(
        IAsyncStreamReader<StreamReportsRequest> requestStream,
        IServerStreamWriter<StreamReportsResponse> responseStream,
        ServerCallContext context)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken);
        var receipts = Channel.CreateBounded<BatchReceipt>(MaxBatchesUnacknowledged);
        var reading = ReadAsync(requestStream, receipts.Writer, Caller.Of(context), ended.Token);
        try
        {
            while (await receipts.Reader.WaitToReadAsync(ended.Token) && receipts.Reader.TryPeek(out var oldest))
            {
                await StoredAsync(oldest, ended.Token);
                var acknowledgement = new Acknowledgement();
                while (receipts.Reader.TryPeek(out var next) && next.Done.IsCompleted && receipts.Reader.TryRead(out _))
                    next.AddTo(acknowledgement);
                await responseStream.WriteAsync(new() { Acknowledgement = acknowledgement }, ended.Token);
            }
        }
        catch
        {
            await ended.CancelAsync();
            await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }

        // A bad batch ends the stream only here, after the batches before it are acknowledged.
        await reading;
    }

    [Allow(Roles.Ingest, ChecksCells = true)]
    public override async Task<SendReportsResponse> SendReports(SendReportsRequest request, ServerCallContext context)
    {
        var receipt = await intake.AdmitAsync(request.Batch, Caller.Of(context), isFirst: true, context.CancellationToken);
        await StoredAsync(receipt, context.CancellationToken);
        var response = new SendReportsResponse { Acknowledgement = new() };
        receipt.AddTo(response.Acknowledgement);
        return response;
    }

    [Allow(Roles.Ingest, ChecksCells = true)]
    public override async Task<SetHotspotsResponse> SetHotspots(SetHotspotsRequest request, ServerCallContext context)
    {
        var site = (await catalog.RequireAsync(context.CellId(request.CellId))).Site;
        if (request.Hotspots.Count > Limits.MaxHotspots)
            throw new InvalidInputException("hotspots", $"{request.Hotspots.Count} entries", $"must have at most {Limits.MaxHotspots}");
        var rules = new InputRules();
        foreach (var (i, hotspot) in request.Hotspots.Select(message => message.ToModel()).Index())
        {
            var within = rules.Within("hotspots", i);
            hotspot.Check(within);
            if (hotspot.Position.IsValid && site.Position.DistanceM(hotspot.Position) is > CellSite.ReachM and var distanceM)
            {
                var swapped = site.Position.DistanceM(new(hotspot.Position.Longitude, hotspot.Position.Latitude)) <= CellSite.ReachM;
                var hint = swapped ? ": latitude and longitude look swapped" : "";
                within.Require(false, "", $"{Math.Round(distanceM / 1000)} km from the cell", $"must be within 35 km{hint}");
            }
        }

        rules.ThrowIfBroken();
        var given = new GivenHotspots { Hotspots = { request.Hotspots } };
        await cells.CallAsync(site.CellId, cell => cell.SetHotspotsAsync(catalog.Current.Version, given), context.CancellationToken);
        return new();
    }

    private async Task ReadAsync(IAsyncStreamReader<StreamReportsRequest> requests, ChannelWriter<BatchReceipt> receipts, Caller caller,
        CancellationToken cancellation)
    {
        try
        {
            for (var isFirst = true; await requests.MoveNext(cancellation); isFirst = false)
                await receipts.WriteAsync(await intake.AdmitAsync(requests.Current.Batch, caller, isFirst, cancellation), cancellation);
        }
        finally
        {
            receipts.Complete();
        }
    }

    private async Task StoredAsync(BatchReceipt receipt, CancellationToken cancellation)
    {
        try
        {
            await receipt.Done.WaitAsync(ReportIntake.StorePatience, clock, cancellation);
        }
        catch (TimeoutException)
        {
            throw new RefusedException(
                StatusCode.Unavailable,
                $"The reports were not stored within {ReportIntake.StorePatience.TotalSeconds} s. "
                    + "Send them again: with a source, they count once.");
        }
    }
}
