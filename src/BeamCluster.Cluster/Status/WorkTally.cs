using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Net;
using Google.Protobuf.WellKnownTypes;

namespace BeamCluster.Cluster;

/// <summary>Sums this server's own metrics for its status, so that the two cannot disagree.</summary>
internal sealed class WorkTally : IDisposable
{
    public const string MeterName = "BeamCluster";

    private readonly ConcurrentDictionary<(string Instrument, string Label), Total> totals = new();
    private readonly MeterListener listener = new();
    private readonly Timestamp startTime;

    public WorkTally(IMeterFactory meters, TimeProvider time)
    {
        startTime = time.GetUtcNow().ToTimestamp();
        listener.InstrumentPublished = (instrument, self) =>
        {
            // Several servers may share a process.
            if (instrument.Meter is { Name: MeterName } meter && meter.Scope == meters)
                self.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<int>((instrument, value, labels, _) => Record(instrument, value, labels));
        listener.SetMeasurementEventCallback<long>((instrument, value, labels, _) => Record(instrument, value, labels));
        listener.SetMeasurementEventCallback<double>((instrument, value, labels, _) => Record(instrument, value, labels));
        listener.Start();
    }

    public V1.ServerStatus Read(string name, int solverThreads)
    {
        listener.RecordObservableInstruments();
        var status = new V1.ServerStatus
        {
            Name = name,
            State = V1.ServerState.Active,
            Host = Dns.GetHostName(),
            Version = typeof(WorkTally).Assembly.GetName().Version!.ToString(3),
            StartTime = startTime,
            ActiveCells = (int)TotalOf("beamcluster.cells.active").Sum,
            SolverThreads = solverThreads,
            QueuedCellSolves = (int)TotalOf("beamcluster.solver.queue", "cell").Sum,
            QueuedBatchChunks = (int)TotalOf("beamcluster.solver.queue", "batch").Sum,
            CellSolves = WorkOf("cell"),
            BatchChunks = WorkOf("batch"),
            PublishedRevisions = (long)totals.Where(total => total.Key.Instrument == "beamcluster.revisions.published").Sum(total => total.Value.Sum),
            AcceptedReports = (long)TotalOf("beamcluster.reports.accepted").Sum,
            MemoryBytes = Environment.WorkingSet,
            CpuSeconds = Environment.CpuUsage.TotalTime.TotalSeconds,
        };
        foreach (var ((_, reason), total) in totals.Where(total => total.Key.Instrument == "beamcluster.reports.skipped"))
            status.SkippedReports[reason] = (long)total.Sum;
        return status;
    }

    public void Dispose() => listener.Dispose();

    private V1.WorkDone WorkOf(string kind)
    {
        var total = TotalOf("beamcluster.solve.duration", kind);
        return new() { Count = total.Count, BusySeconds = total.Sum };
    }

    private Total TotalOf(string instrument, string label = "") => totals.GetOrAdd((instrument, label), _ => new());

    private void Record(Instrument instrument, double value, ReadOnlySpan<KeyValuePair<string, object?>> labels)
    {
        var total = TotalOf(instrument.Name, labels is [{ Value: string label }, ..] ? label : "");
        lock (total)
            (total.Count, total.Sum) = (total.Count + 1, instrument.IsObservable ? value : total.Sum + value);
    }

    private sealed class Total
    {
        public long Count { get; set; }

        public double Sum { get; set; }
    }
}
