using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Threading.Channels;
using BeamCluster.Cluster;
using BeamCluster.V1;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace BeamCluster.Gateway;

/// <summary>
/// Carries all of a gateway's reports to their cells. Each cell has one call in flight at most, which takes everything
/// that has gathered for it from any batch, and is repeated until it succeeds. A cell therefore gets each source's reports
/// in order and without gaps, which is what lets it tell a resend by one mark.
/// </summary>
internal sealed partial class ReportCourier(CellGrains cells, CellCatalog catalog, TimeProvider clock, ILogger<ReportCourier> log)
    : BackgroundService
{
    // A call costs as much as a hundred reports, so calls are paced and reports gather meanwhile: 1,000 busy cells get one
    // every 160 ms. With very many cells the pace rises, to keep the wait near half a second.
    private const int CallsPerBeat = 64;
    private const int MostBeatsWaited = 50;
    private const int MostReportsInCall = 20_000;

    private static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(10);

    private readonly Lock gate = new();
    private readonly Dictionary<string, Outbox> outboxes = [];
    private readonly Channel<Outbox> ready = Channel.CreateUnbounded<Outbox>();

    // Batches without a source get this one, so that this gateway's own retries count once.
    private readonly ulong ownSource = BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(8));
    private long ownSequence;
    private long lastComplaint;

    /// <summary>Takes all of a batch's reports, and settles its receipt as the cells store them.</summary>
    public void Post(ReportBatch batch, ReadOnlySpan<AddressedReport> reports, BatchReceipt receipt)
    {
        var source = batch.Source.Length > 0 ? BitConverter.ToUInt64(SHA256.HashData(Encoding.UTF8.GetBytes(batch.Source))) : ownSource;
        receipt.Expect(reports.Length);
        lock (gate)
        {
            var sequence = batch.Source.Length > 0 ? batch.Sequence : ++ownSequence;
            foreach (ref readonly var report in reports)
            {
                ref var outbox = ref CollectionsMarshal.GetValueRefOrAddDefault(outboxes, report.CellId, out var known);
                if (!known)
                    ready.Writer.TryWrite(outbox = new(report.CellId));
                outbox!.Add(new(report.Report, source, sequence, report.Index, report.Skipped), receipt);
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var (beatBegan, allowance) = (clock.GetTimestamp(), CallsPerBeat);
        await foreach (var outbox in ready.Reader.ReadAllAsync(stoppingToken))
        {
            if (allowance-- == 0)
            {
                if (Beat - clock.GetElapsedTime(beatBegan) is { Ticks: > 0 } rest)
                    await Task.Delay(rest, clock, stoppingToken);
                (beatBegan, allowance) = (clock.GetTimestamp(), Math.Max(CallsPerBeat, ready.Reader.Count / MostBeatsWaited) - 1);
            }

            _ = DeliverAsync(outbox, stoppingToken);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Reports for the cell {CellId} are not stored yet, and will be sent again: {Cause}")]
    private static partial void LogRetry(ILogger log, string cellId, string cause);

    private async Task DeliverAsync(Outbox outbox, CancellationToken stopping)
    {
        byte[] reports;
        BatchReceipt[] receipts;
        lock (gate)
            (reports, receipts) = outbox.Take(MostReportsInCall);

        for (var failures = 0; !stopping.IsCancellationRequested; failures++)
        {
            try
            {
                Settle(reports, receipts, await cells[outbox.CellId].IngestAsync(catalog.Current.Version, reports));
                break;
            }
            catch (RefusedException)
            {
                Settle(reports, receipts, null);
                break;
            }
            catch (Exception failure)
            {
                if (failures > 3 && clock.GetElapsedTime(lastComplaint).TotalSeconds > 10)
                {
                    lastComplaint = clock.GetTimestamp();
                    LogRetry(log, outbox.CellId, failure.Message);
                }

                await Task.Delay(CellGrains.Backoff(failures), clock, CancellationToken.None);
            }
        }

        lock (gate)
        {
            if (outbox.IsEmpty)
                outboxes.Remove(outbox.CellId);
            else
                ready.Writer.TryWrite(outbox);
        }
    }

    /// <summary>Tells each report's batch how it fared. No list of duplicates means that the cell has been deleted.</summary>
    private static void Settle(byte[] bytes, BatchReceipt[] receipts, int[]? duplicates)
    {
        var reports = MemoryMarshal.Cast<byte, RoutedReport>(bytes);
        for (int i = 0, next = 0; i < reports.Length; i++)
        {
            var counts = reports[i].Skipped == SkipReason.Unspecified;
            var before = next < duplicates?.Length && duplicates[next] == i;
            next += before ? 1 : 0;
            if (counts && duplicates is null)
                receipts[i].Skip(SkipReason.UnknownCell, 0, static _ => "Its cell was deleted while it was on its way.");
            receipts[i].Settle(counts && duplicates is not null, before);
        }
    }

    /// <summary>What has gathered for one cell. It exists only while it holds something or has a call in flight.</summary>
    private sealed class Outbox(string cellId)
    {
        private readonly List<RoutedReport> reports = [];
        private readonly List<BatchReceipt> receipts = [];

        public string CellId => cellId;

        public bool IsEmpty => reports.Count == 0;

        public void Add(in RoutedReport report, BatchReceipt receipt)
        {
            reports.Add(report);
            receipts.Add(receipt);
        }

        public (byte[] Reports, BatchReceipt[] Receipts) Take(int most)
        {
            var count = Math.Min(reports.Count, most);
            var bytes = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(reports)[..count]).ToArray();
            var taken = (bytes, CollectionsMarshal.AsSpan(receipts)[..count].ToArray());
            reports.RemoveRange(0, count);
            receipts.RemoveRange(0, count);
            return taken;
        }
    }
}
