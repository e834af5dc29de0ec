using System.Collections.Concurrent;
using System.Diagnostics.Metrics;

namespace BeamCluster.Cluster;

/// <summary>A silo's figures on its cells and solver threads. None has a label for each cell.</summary>
internal sealed class CellMetrics
{
    public const string MeterName = "BeamCluster";

    private static readonly KeyValuePair<string, object?> CellKind = new("kind", "cell"), BatchKind = new("kind", "batch");

    private readonly ConcurrentDictionary<LiveCell, CellOptimizer> active = [];
    private readonly Counter<long> revisions;
    private readonly Histogram<double> solveSeconds;

    public CellMetrics(IMeterFactory meters, SolverPool solvers, TimeProvider clock)
    {
        var meter = meters.Create(MeterName);
        revisions = meter.CreateCounter<long>("beamcluster.revisions.published", "{revision}", "Revisions published, by reason.");
        solveSeconds = meter.CreateHistogram<double>(
            "beamcluster.solve.duration", "s", "Time on a solver thread.", null,
            new() { HistogramBucketBoundaries = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 2.5, 10] });
        solvers.BatchRan += elapsed => solveSeconds.Record(elapsed.TotalSeconds, BatchKind);
        meter.CreateObservableGauge<long>(
            "beamcluster.solver.queue",
            () => [new(solvers.LiveQueued, CellKind), new(solvers.BatchQueued, BatchKind)],
            "{job}",
            "Work waiting for a solver thread.");
        meter.CreateObservableGauge("beamcluster.cells.active", () => Serving.LongCount(), "{cell}", "Cells in this silo's memory.");
        meter.CreateObservableGauge(
            "beamcluster.weights.age",
            () => Spread(Serving.Select(weights => (clock.GetUtcNow() - weights.PublishTime.ToDateTimeOffset()).TotalSeconds)),
            "s",
            "Time since active cells' weights were published.");
        meter.CreateObservableGauge(
            "beamcluster.cells.utility",
            () => Spread(active.Select(cell => cell.Value.Latest).Where(latest => latest?.Hotspots.Length > 0)
                .Select(latest => latest!.UtilityBpsHz)),
            "{bit/s/Hz}",
            "The utility of active cells that have demand.");
    }

    private IEnumerable<V1.Weights> Serving => active.Select(cell => cell.Key.Published?.Weights).OfType<V1.Weights>();

    public void Activated(LiveCell cell, CellOptimizer optimizer) => active[cell] = optimizer;

    public void Deactivated(LiveCell cell) => active.TryRemove(cell, out _);

    public void Published(V1.Weights weights) =>
        revisions.Add(1, new KeyValuePair<string, object?>("reason", MetricLabel.Of(weights.Reason)));

    public void Solved(TimeSpan elapsed) => solveSeconds.Record(elapsed.TotalSeconds, CellKind);

    private static Measurement<double>[] Spread(IEnumerable<double> figures) => figures.ToArray() is { Length: > 0 } all
        ? [new(all.Min(), Statistic("min")), new(all.Average(), Statistic("mean")), new(all.Max(), Statistic("max"))]
        : [];

    private static KeyValuePair<string, object?> Statistic(string name) => new("statistic", name);
}

/// <summary>Spells an enum's value as a label: <c>unknown_cell</c>.</summary>
internal static class MetricLabel
{
    public static string Of<T>(T value)
        where T : struct, Enum => System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
}
