using BeamCluster.Beamforming;
using Google.Protobuf.WellKnownTypes;
using Microsoft.Extensions.Hosting;

namespace BeamCluster.Cluster;

/// <summary>All live cells as they were at about one time.</summary>
internal sealed record NetworkView(long CatalogVersion, DateTimeOffset ReadTime, Transmitter[] Cells, GroundHotspot[] Hotspots)
{
    public PassiveBaseline Baseline() => new([.. Cells.Select(cell => cell.Panel.Site)]);
}

/// <summary>The live network and its figures, shared by all who poll for them.</summary>
internal sealed class NetworkWatch(
    CellCatalog catalog, LiveNetwork live, SolverPool pool, TimeProvider clock, IHostApplicationLifetime lifetime)
{
    /// <summary>The batch grain that gateways ask, so that a cluster reads its cells in one place.</summary>
    public const string GrainKey = "network";

    private const int UsualTiltDeg = 6;

    private readonly SharedResult<NetworkView> views = new(TimeSpan.FromSeconds(0.5), clock);
    private readonly SharedResult<int> tilts = new(TimeSpan.FromSeconds(5), clock);
    private readonly SharedResult<V1.GetNetworkThroughputResponse> figures = new(TimeSpan.FromSeconds(1), clock);
    private int lastTiltDeg = UsualTiltDeg;

    private ParallelOptions OneThread => new() { MaxDegreeOfParallelism = 1, CancellationToken = lifetime.ApplicationStopping };

    public async Task<NetworkView> ViewAsync()
    {
        var snapshot = await catalog.ReadAsync();
        return await views.GetAsync(snapshot.Version, async () =>
        {
            var cells = await live.ReadAsync(snapshot.Ordered, lifetime.ApplicationStopping);
            return new(
                snapshot.Version,
                clock.GetUtcNow(),
                [.. cells.Select(cell => cell.ToTransmitter())],
                [.. cells.SelectMany(cell => cell.Outline.Hotspots, (_, hotspot) => hotspot.ToModel())]);
        });
    }

    /// <summary>The passive baseline's best tilt. Without demand there is nothing to tune it for.</summary>
    public Task<int> PassiveTiltDegAsync(NetworkView view) => view.Hotspots.Length == 0
        ? Task.FromResult(UsualTiltDeg)
        : tilts.GetAsync(view.CatalogVersion, () => pool.RunBatchAsync(() =>
            lastTiltDeg = NetworkComparison.PassiveTiltDeg(view.Baseline(), view.Cells.Length, view.Hotspots, lastTiltDeg, OneThread)));

    public async Task<V1.GetNetworkThroughputResponse> ThroughputAsync() => await figures.GetAsync((await catalog.ReadAsync()).Version, async () =>
    {
        var view = await ViewAsync();
        var response = new V1.GetNetworkThroughputResponse
        {
            CellCount = view.Cells.Length,
            Users = view.Hotspots.Sum(hotspot => hotspot.Users),
            PassiveTiltDeg = await PassiveTiltDegAsync(view),
            ReadTime = view.ReadTime.ToTimestamp(),
        };
        if (view.Hotspots.Length > 0)
        {
            var both = await pool.RunBatchAsync(() => NetworkComparison.Of(view.Cells, view.Hotspots, response.PassiveTiltDeg, OneThread));
            (response.Live, response.Passive) = (both.Current.ToMessage(both.AreaKm2), both.Passive.ToMessage(both.AreaKm2));
        }

        return response;
    });
}
