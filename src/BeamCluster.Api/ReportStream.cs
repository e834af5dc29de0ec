using System.Runtime.CompilerServices;
using System.Threading.Channels;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Api;

/// <summary>Sends batches, and keeps each until it is acknowledged so that it can be sent again.</summary>
internal sealed class ReportStream(DemandService.DemandServiceClient service) : IDisposable
{
    private const int MostUnderWay = 64;

    private readonly SemaphoreSlim room = new(MostUnderWay);
    private readonly Channel<ReportBatch> unsent = Channel.CreateUnbounded<ReportBatch>();
    private readonly Queue<ReportBatch> unacknowledged = new();

    public static async IAsyncEnumerable<Acknowledgement> RunAsync(
        DemandService.DemandServiceClient service,
        Reconnection reconnection,
        IAsyncEnumerable<ReportBatch> batches,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var stream = new ReportStream(service);
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        // On a thread of its own, since the caller's batches may come from a blocking read.
        var taking = Task.Run(() => stream.TakeAsync(batches, ended.Token), CancellationToken.None);
        try
        {
            await foreach (var acknowledgement in reconnection.RunAsync(stream.ConnectAsync, cancellation).ConfigureAwait(false))
                yield return acknowledgement;
            await taking.ConfigureAwait(false);
        }
        finally
        {
            await ended.CancelAsync().ConfigureAwait(false);
        }
    }

    public void Dispose() => room.Dispose();

    private async Task TakeAsync(IAsyncEnumerable<ReportBatch> batches, CancellationToken cancellation)
    {
        var (source, sequence) = (Guid.NewGuid().ToString("N"), 0L);
        try
        {
            await foreach (var batch in batches.WithCancellation(cancellation).ConfigureAwait(false))
            {
                await room.WaitAsync(cancellation).ConfigureAwait(false);
                unsent.Writer.TryWrite(
                    batch.Source.Length > 0 ? batch : new() { Source = source, Sequence = ++sequence, Reports = { batch.Reports } });
            }
        }
        finally
        {
            unsent.Writer.Complete();
        }
    }

    private async IAsyncEnumerable<Acknowledgement> ConnectAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        using var lost = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var call = service.StreamReports(cancellationToken: lost.Token);
        var sending = SendAsync(call.RequestStream, lost.Token);
        try
        {
            await foreach (var response in call.ResponseStream.ReadAllAsync(cancellation).ConfigureAwait(false))
            {
                lock (unacknowledged)
                {
                    for (var covered = 0; covered < response.Acknowledgement.BatchCount && unacknowledged.TryDequeue(out _); covered++)
                        room.Release();
                }

                yield return response.Acknowledgement;
            }
        }
        finally
        {
            // Why a write failed is the call's status, which the read above has thrown.
            await lost.CancelAsync().ConfigureAwait(false);
            await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (unacknowledged.Count > 0 || !unsent.Reader.Completion.IsCompleted)
            throw Reconnection.EndedEarly();
    }

    private async Task SendAsync(IClientStreamWriter<StreamReportsRequest> requests, CancellationToken cancellation)
    {
        foreach (var batch in unacknowledged.ToArray())
            await requests.WriteAsync(new() { Batch = batch }, cancellation).ConfigureAwait(false);
        await foreach (var batch in unsent.Reader.ReadAllAsync(cancellation).ConfigureAwait(false))
        {
            lock (unacknowledged)
                unacknowledged.Enqueue(batch);
            await requests.WriteAsync(new() { Batch = batch }, cancellation).ConfigureAwait(false);
        }

        await requests.CompleteAsync().ConfigureAwait(false);
    }
}
