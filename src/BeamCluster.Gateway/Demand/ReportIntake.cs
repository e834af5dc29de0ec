using System.Buffers;
using System.Diagnostics.Metrics;
using System.Threading.RateLimiting;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Gateway;

/// <summary>Admits batches into a gateway, no more at once than its memory is meant to hold.</summary>
internal sealed class ReportIntake : IDisposable
{
    public const int MaxReportsInBatch = 10_000;

    /// <summary>With this many reports not yet stored, senders wait. With twice as many more waiting, they are refused.</summary>
    public const int MaxReportsInFlight = 300_000;

    /// <summary>How long a batch waits for the store: longer than a failover or a database's restart.</summary>
    public static readonly TimeSpan StorePatience = TimeSpan.FromSeconds(30);

    // A batch takes about this many reports' memory, even when it is empty.
    private const int BatchOverhead = 16;

    private readonly ConcurrencyLimiter room = new(new() { PermitLimit = MaxReportsInFlight, QueueLimit = 2 * MaxReportsInFlight });
    private readonly CellCatalog catalog;
    private readonly IStore store;
    private readonly ReportCourier courier;
    private readonly TimeProvider clock;
    private readonly Counter<long> accepted, duplicates, skipped;
    private UeHash? ueHash;

    public ReportIntake(CellCatalog catalog, IStore store, ReportCourier courier, IMeterFactory meters, TimeProvider clock)
    {
        (this.catalog, this.store, this.courier, this.clock) = (catalog, store, courier, clock);
        var meter = meters.Create(CellMetrics.MeterName);
        accepted = meter.CreateCounter<long>("beamcluster.reports.accepted", "{report}", "Reports that were stored and counted.");
        duplicates = meter.CreateCounter<long>("beamcluster.reports.duplicate", "{report}", "Reports that had counted before.");
        skipped = meter.CreateCounter<long>("beamcluster.reports.skipped", "{report}", "Reports that were skipped, by reason.");
    }

    /// <summary>Waits for room, and sends a batch on its way. From then on nothing stops it, not even its sender's leaving.</summary>
    /// <param name="batch">The batch.</param>
    /// <param name="caller">Its sender.</param>
    /// <param name="isFirst">The sender may just have changed the cells through another gateway, so look before routing.</param>
    /// <param name="cancellation">Gives up waiting for room.</param>
    public async ValueTask<BatchReceipt> AdmitAsync(ReportBatch? batch, Caller caller, bool isFirst, CancellationToken cancellation)
    {
        Check(batch);
        var lease = await room.AcquireAsync(batch!.Reports.Count + BatchOverhead, cancellation);
        if (!lease.IsAcquired)
            throw new RefusedException(
                StatusCode.ResourceExhausted, $"More than {3 * MaxReportsInFlight} reports are waiting to be stored. Send again shortly.");

        var routed = ArrayPool<AddressedReport>.Shared.Rent(batch.Reports.Count);
        try
        {
            var hash = ueHash ??= await PatientlyAsync(() => UeHash.LoadAsync(store), cancellation);
            var cells = isFirst ? await PatientlyAsync(catalog.RefreshAsync, cancellation) : catalog.Current;
            while (true)
            {
                var receipt = new BatchReceipt(batch.Source, batch.Sequence);
                var count = new ReportRouter(cells, hash, caller, clock.GetUtcNow()).Route(batch.Reports, routed, receipt);
                if (!isFirst && receipt.MissedCells
                    && await PatientlyAsync(catalog.RefreshAsync, cancellation) is var newer && newer != cells)
                {
                    (cells, isFirst) = (newer, true);
                    continue;
                }

                courier.Post(batch, routed.AsSpan(0, count), receipt);
                _ = CloseAsync(receipt, lease);
                return receipt;
            }
        }
        catch
        {
            lease.Dispose();
            throw;
        }
        finally
        {
            ArrayPool<AddressedReport>.Shared.Return(routed);
        }
    }

    public void Dispose() => room.Dispose();

    private static void Check(ReportBatch? batch)
    {
        if (batch is null)
            throw new InvalidInputException("batch", null, "is required");
        var rules = new InputRules().Within("batch");
        if (batch.Reports.Count > MaxReportsInBatch)
            rules.Require(false, "reports", $"{batch.Reports.Count} entries", $"must have at most {MaxReportsInBatch}");
        if (batch.Source.Length > 0)
        {
            rules.Name("source", batch.Source);
            rules.Require(batch.Sequence > 0, "sequence", batch.Sequence, "must be above 0 when there is a source");
        }

        rules.ThrowIfBroken();
    }

    private async Task<T> PatientlyAsync<T>(Func<Task<T>> read, CancellationToken cancellation)
    {
        var began = clock.GetTimestamp();
        for (var failures = 0; ; failures++)
        {
            try
            {
                return await read();
            }
            catch (StoreUnavailableException) when (clock.GetElapsedTime(began) < StorePatience)
            {
                await Task.Delay(CellGrains.Backoff(failures), clock, cancellation);
            }
        }
    }

    private async Task CloseAsync(BatchReceipt receipt, RateLimitLease lease)
    {
        await receipt.Done;
        lease.Dispose();
        var counts = new Acknowledgement();
        receipt.AddTo(counts);
        accepted.Add(counts.AcceptedCount);
        duplicates.Add(counts.DuplicateCount);
        foreach (var skip in counts.Skipped)
            skipped.Add(skip.Count, new KeyValuePair<string, object?>("reason", MetricLabel.Of(skip.Reason)));
    }
}
