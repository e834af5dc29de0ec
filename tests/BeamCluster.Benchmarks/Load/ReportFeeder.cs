using System.Collections.Concurrent;
using System.Diagnostics;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Benchmarks;

/// <summary>One report stream, with what has been acknowledged on it and how soon.</summary>
internal sealed class ReportFeeder : IDisposable
{
    private readonly AsyncDuplexStreamingCall<StreamReportsRequest, StreamReportsResponse> call;
    private readonly ConcurrentQueue<long> sendTimes = [];
    private readonly string source = Guid.NewGuid().ToString();
    private readonly Task reading;
    private long sequence, sent, accepted;

    public ReportFeeder(ChannelBase channel)
    {
        call = new DemandService.DemandServiceClient(channel).StreamReports();
        reading = ReadAsync();
    }

    public long Accepted => Interlocked.Read(ref accepted);

    /// <summary>From each batch's sending to its acknowledgement. Read it after <see cref="FinishAsync"/>.</summary>
    public Timings Lags { get; } = new();

    /// <summary>Sends a batch, which gets this stream's source and next sequence.</summary>
    public Task SendAsync(ReportBatch batch)
    {
        (batch.Source, batch.Sequence, sent) = (source, ++sequence, sent + batch.Reports.Count);
        sendTimes.Enqueue(Stopwatch.GetTimestamp());
        return call.RequestStream.WriteAsync(new() { Batch = batch });
    }

    public async Task FinishAsync()
    {
        await call.RequestStream.CompleteAsync();
        await reading;
        if (accepted != sent)
            throw new InvalidOperationException($"{sent} reports were sent, but {accepted} counted.");
    }

    public void Dispose() => call.Dispose();

    private async Task ReadAsync()
    {
        await foreach (var response in call.ResponseStream.ReadAllAsync())
        {
            Interlocked.Add(ref accepted, response.Acknowledgement.AcceptedCount);
            for (var i = 0; i < response.Acknowledgement.BatchCount && sendTimes.TryDequeue(out var time); i++)
                Lags.Add(Stopwatch.GetElapsedTime(time));
        }
    }
}

/// <summary>Measured times, for their percentiles.</summary>
internal sealed class Timings
{
    private readonly ConcurrentBag<double> milliseconds = [];

    public int Count => milliseconds.Count;

    public void Add(TimeSpan time) => milliseconds.Add(time.TotalMilliseconds);

    public override string ToString()
    {
        var sorted = milliseconds.Order().ToArray();
        return sorted.Length == 0 ? "none" : $"median {At(0.5):F1} ms, p99 {At(0.99):F1} ms, worst {sorted[^1]:F0} ms";

        double At(double share) => sorted[(int)Math.Ceiling(share * sorted.Length) - 1];
    }
}
