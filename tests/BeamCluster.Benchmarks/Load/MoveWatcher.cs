using System.Collections.Concurrent;
using System.Diagnostics;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Benchmarks;

/// <summary>Watches all cells, and times each move of demand until weights that answer it arrive.</summary>
internal sealed class MoveWatcher : IDisposable
{
    // Following GPS error gains a percent or two, so a revision that gains this much has seen the move.
    private const double AnsweringGain = 1.05;

    private readonly AsyncServerStreamingCall<WatchWeightsResponse> call;
    private readonly ConcurrentDictionary<string, long> unanswered = [];
    private readonly ConcurrentDictionary<string, bool> optimized = [];

    public MoveWatcher(ChannelBase channel)
    {
        call = new WeightsService.WeightsServiceClient(channel).WatchWeights(new());
        _ = ReadAsync();
    }

    public Timings Delays { get; private set; } = new();

    public int Unanswered => unanswered.Count;

    public int OptimizedCells => optimized.Count;

    public void Moving(string cellId) => unanswered.TryAdd(cellId, Stopwatch.GetTimestamp());

    public void Reset()
    {
        unanswered.Clear();
        Delays = new();
    }

    public void Dispose() => call.Dispose();

    private async Task ReadAsync()
    {
        await foreach (var weights in call.ResponseStream.ReadAllAsync().Select(response => response.Weights))
        {
            if (weights.Mode == WeightsMode.Optimized)
                optimized[weights.CellId] = true;
            if (weights.FairUserBpsHz > AnsweringGain * weights.PreviousFairUserBpsHz
                && unanswered.TryRemove(weights.CellId, out var moved))
                Delays.Add(Stopwatch.GetElapsedTime(moved));
        }
    }
}
