using System.Collections.Concurrent;
using System.Diagnostics;
using Grpc.Core;

namespace BeamCluster.Testing;

/// <summary>What clients saw of a deployment, and what was done to it meanwhile. Times are seconds from the start.</summary>
internal sealed class History
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly ConcurrentDictionary<V1.Weights, V1.Weights> contents = new();

    public double Now => clock.Elapsed.TotalSeconds;

    /// <summary>Answers of GetWeights, by the server that was asked.</summary>
    public ConcurrentQueue<Sighting> Reads { get; } = new();

    /// <summary>Weights that watchers got, in each one's order.</summary>
    public ConcurrentQueue<Sighting> Watched { get; } = new();

    public ConcurrentQueue<Batch> Batches { get; } = new();

    public ConcurrentQueue<CountRead> Counts { get; } = new();

    /// <summary>Acknowledged changes of a mast's height, which only rises.</summary>
    public ConcurrentQueue<Setting> Settings { get; } = new();

    public ConcurrentQueue<Failure> BrokenWatches { get; } = new();

    public ConcurrentQueue<Failure> FailedCalls { get; } = new();

    /// <summary>When each server was stopped, killed or frozen.</summary>
    public ConcurrentQueue<Period> Downtimes { get; } = new();

    /// <summary>When the store certainly took no writes.</summary>
    public ConcurrentQueue<Period> Outages { get; } = new();

    /// <summary>Servers that ended or ran out of memory of their own accord.</summary>
    public ConcurrentQueue<string> Crashes { get; } = new();

    /// <summary>How long a read may lag: while silos come and go, a cell may briefly run twice.</summary>
    public double AllowedLagSeconds { get; set; }

    public double RestTime { get; set; }

    /// <summary>Each cell once the traffic had ended and all was quiet.</summary>
    public List<CellAtRest> AtRest { get; } = [];

    /// <summary>Each cell after every process was then killed, and one started.</summary>
    public List<CellAtRest> AfterKill { get; } = [];

    /// <summary>Equal weights share one object, so a long history stays small.</summary>
    public Sighting Sight(string client, V1.Weights weights, double asked) => new(client, contents.GetOrAdd(weights, weights), asked, Now);

    public sealed record Sighting(string Client, V1.Weights Weights, double Asked, double Answered);

    /// <summary>A batch with the same number of reports for every steady cell.</summary>
    public sealed record Batch(string Source, long Sequence, int ReportsPerCell, double FirstSent)
    {
        public double Acknowledged { get; set; } = double.PositiveInfinity;
    }

    public sealed record CountRead(string CellId, long Reports, double Asked, double Answered);

    public sealed record Setting(string CellId, double HeightM, double Asked, double Answered);

    public sealed record Failure(string Server, Status Status, double Asked, double Answered);

    public sealed record Period(string Server, double From)
    {
        public double To { get; set; } = double.PositiveInfinity;
    }

    public sealed record CellAtRest(V1.Weights Weights, long Reports, double HeightM);
}
