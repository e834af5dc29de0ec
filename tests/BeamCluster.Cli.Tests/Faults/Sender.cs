using System.Collections.Concurrent;
using Grpc.Core;

namespace BeamCluster.Testing;

/// <summary>
/// One source of reports, with a crowd that sweeps across each cell. After a failure it turns to the next server, and resends
/// what is unacknowledged and, to tempt the server, the batch before that.
/// </summary>
/// <param name="traffic">What it is part of.</param>
/// <param name="source">Its name.</param>
/// <param name="reportsPerCell">In each batch.</param>
/// <param name="pause">Between new batches. With none, only the server holds it back.</param>
internal sealed class Sender(Traffic traffic, string source, int reportsPerCell, TimeSpan pause)
{
    private readonly ConcurrentDictionary<long, History.Batch> batches = new();
    private long acknowledged;

    /// <summary>Sends until told to stop, and ends once all is acknowledged.</summary>
    public async Task RunAsync(int firstServer, CancellationToken stop)
    {
        for (var turn = firstServer; !stop.IsCancellationRequested || acknowledged < batches.Count; turn++)
        {
            traffic.Abandoned.ThrowIfCancellationRequested();
            await traffic.TryAsync(traffic.Servers[turn % traffic.Servers.Count], server => StreamAsync(server, stop));
        }
    }

    private async Task StreamAsync(ServerProcess server, CancellationToken stop)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(traffic.Abandoned);
        silence.CancelAfter(Traffic.Patience);
        using var call = new V1.DemandService.DemandServiceClient(server.Channel).StreamReports(cancellationToken: silence.Token);
        var writing = WriteAsync(call.RequestStream, stop);
        try
        {
            await foreach (var response in call.ResponseStream.ReadAllAsync(silence.Token))
            {
                silence.CancelAfter(Traffic.Patience);
                while (acknowledged < response.Acknowledgement.Sequence)
                    batches[++acknowledged].Acknowledged = traffic.History.Now;
            }
        }
        catch (RpcException) when (silence.IsCancellationRequested)
        {
            throw new RpcException(new(StatusCode.DeadlineExceeded, "No acknowledgement came."));
        }
        finally
        {
            await silence.CancelAsync();
            await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task WriteAsync(IClientStreamWriter<V1.StreamReportsRequest> stream, CancellationToken stop)
    {
        for (var sequence = Math.Max(1, acknowledged); sequence <= batches.Count || !stop.IsCancellationRequested; sequence++)
        {
            var isNew = batches.TryAdd(sequence, new(source, sequence, reportsPerCell, traffic.History.Now));
            if (isNew)
                traffic.History.Batches.Enqueue(batches[sequence]);
            await stream.WriteAsync(new() { Batch = BatchOf(batches[sequence]) }, CancellationToken.None);
            await Task.Delay(isNew ? pause : TimeSpan.Zero, CancellationToken.None);
        }

        await stream.CompleteAsync();
    }

    private V1.ReportBatch BatchOf(History.Batch batch)
    {
        var message = new V1.ReportBatch { Source = source, Sequence = batch.Sequence };
        foreach (var cell in traffic.Cells)
        {
            for (var n = 0; n < reportsPerCell; n++)
            {
                var bearing = (0.9 * Math.Sin(0.4 * batch.FirstSent)) + (0.15 * (n % 2));
                message.Reports.Add(new V1.Report
                {
                    CellId = cell.CellId,
                    UeId = $"ue{n}",
                    Latitude = cell.Latitude + (0.004 * Math.Cos(bearing)),
                    Longitude = cell.Longitude + (0.004 * Math.Sin(bearing)),
                });
            }
        }

        return message;
    }
}
