using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using System.Threading.Channels;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

/// <summary>Cuts a location log into batches.</summary>
internal static class LogBatches
{
    // Servers remember logs by their batches' numbers, so changing this would make resumed logs lose or repeat rows.
    private const int RowsInBatch = 4000;

    /// <summary>
    /// Batches that are the same on every run, so that the server counts each row once. Batch n has the nth 4,000 rows, less
    /// the bad ones; when the log has grown, its last batch has only gained rows at its end.
    /// </summary>
    public static IAsyncEnumerable<V1.ReportBatch> Numbered(LocationLog log, string path, string? source)
    {
        return Cut().ToAsyncEnumerable();

        IEnumerable<V1.ReportBatch> Cut()
        {
            V1.ReportBatch? batch = null;
            while (log.Next() is { } report)
            {
                var sequence = (log.RowCount - 1) / RowsInBatch + 1;
                if (batch is not null && batch.Sequence != sequence)
                    yield return batch;
                if (batch?.Sequence != sequence)
                    batch = new() { Source = source ??= SourceOf(log, path), Sequence = sequence };
                batch.Reports.Add(report);
            }

            if (batch is not null)
                yield return batch;
        }
    }

    /// <summary>Batches of whatever has arrived, so that a live pipe's rows do not wait for later ones.</summary>
    /// <param name="log">The log.</param>
    /// <param name="speed">When given, each row is held back until its time has come, and is then sent as happening now.</param>
    /// <param name="clock">Paces the rows.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static async IAsyncEnumerable<V1.ReportBatch> AsTheyCome(
        LocationLog log, double? speed, TimeProvider clock, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var arrived = Channel.CreateBounded<V1.Report>(
            new BoundedChannelOptions(2 * RowsInBatch) { SingleReader = true, SingleWriter = true });
        var reading = Task.Run(() => ReadAsync(log, speed, clock, arrived.Writer, cancellation), CancellationToken.None);
        while (await arrived.Reader.WaitToReadAsync(cancellation))
        {
            if (arrived.Reader.Count < RowsInBatch && !reading.IsCompleted)
                await Task.Delay(TimeSpan.FromMilliseconds(5), clock, cancellation);
            var batch = new V1.ReportBatch();
            while (batch.Reports.Count < RowsInBatch && arrived.Reader.TryRead(out var report))
                batch.Reports.Add(report);
            yield return batch;
        }

        await reading;
    }

    // A first row with a time is a log's own, wherever the file is moved and however it is packed. One without may well be another's too.
    private static string SourceOf(LocationLog log, string path)
    {
        var name = Path.GetFileName(path);
        var identity = string.Join(
            '\n', log.FirstRow.Prepend(log.HasTimes ? "" : name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name));
        return $"log-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(identity)))[..32]}";
    }

    private static async Task ReadAsync(
        LocationLog log, double? speed, TimeProvider clock, ChannelWriter<V1.Report> arrived, CancellationToken cancellation)
    {
        try
        {
            (DateTime Recorded, long Played)? start = null;
            while (log.Next() is { } report)
            {
                if (speed is { } factor && report.Time?.ToDateTime() is { } time)
                {
                    start ??= (time, clock.GetTimestamp());
                    var earlySeconds =
                        (time - start.Value.Recorded).TotalSeconds / factor - clock.GetElapsedTime(start.Value.Played).TotalSeconds;
                    if (earlySeconds > 0.01)
                        await Task.Delay(TimeSpan.FromSeconds(Math.Min(earlySeconds, 1e6)), clock, cancellation);
                    report.Time = null;
                }

                await arrived.WriteAsync(report, cancellation);
            }
        }
        finally
        {
            arrived.Complete();
        }
    }
}
