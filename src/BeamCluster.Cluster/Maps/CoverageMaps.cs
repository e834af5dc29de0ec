using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Draws the API's maps of the live network and of stored plans.</summary>
internal sealed class CoverageMaps(NetworkWatch network, PlanStore plans, RecentJobs recent, SolverPool pool)
{
    private const int MaxSide = 512, UsualSide = 128;

    /// <exception cref="InvalidInputException">The request breaks a rule.</exception>
    public static void Check(V1.GetCoverageMapRequest request)
    {
        var rules = new InputRules();
        rules.Between("width", request.Width, 0, MaxSide);
        rules.Between("height", request.Height, 0, MaxSide);
        if (request.HasFrequencyMhz)
            rules.Positive("frequency_mhz", request.FrequencyMhz, 1e6);
        if (request.Area is { } area)
        {
            area.Check(rules.Within("area"));
            rules.Require(area.NorthDeg != area.SouthDeg, "area.north_deg", area.NorthDeg, "must differ from south_deg");
            rules.Require(BoundsOf(area).East != area.WestDeg, "area.east_deg", area.EastDeg, "must differ from west_deg");
        }

        rules.ThrowIfBroken();
    }

    public async Task<V1.GetCoverageMapResponse> DrawAsync(V1.GetCoverageMapRequest request, CancellationToken cancellation)
    {
        var cells = request.PlanId.Length > 0
            ? await PlannedAsync(request.PlanId, request.Passive, cancellation)
            : await LiveAsync(request.Passive, cancellation);
        if (request.HasFrequencyMhz)
            cells = Array.FindAll(
                cells, cell => Math.Abs(cell.Panel.Site.FrequencyMhz - request.FrequencyMhz) <= cell.Panel.Site.BandwidthMhz / 2);
        return await pool.RunBatchAsync(() => Draw(cells, request, cancellation), cancellation);
    }

    private static V1.GetCoverageMapResponse Draw(Transmitter[] cells, V1.GetCoverageMapRequest request, CancellationToken cancellation)
    {
        if (cells.Length == 0 && request.Area is null)
            return new();

        var bounds = request.Area is null ? GeoBounds.Around([.. cells.Select(cell => cell.Panel.Site)]) : BoundsOf(request.Area);
        var (width, height) = (request.Width, request.Height) switch
        {
            (0, 0) => bounds.Grid(UsualSide),
            (var given, 0) => (given, Side(given * bounds.HeightM / bounds.WidthM)),
            (0, var given) => (Side(given * bounds.WidthM / bounds.HeightM), given),
            var both => both,
        };
        var response = new V1.GetCoverageMapResponse { Area = request.Area ?? AreaOf(bounds), Width = width, Height = height };
        var work = new ParallelOptions { MaxDegreeOfParallelism = 1, CancellationToken = cancellation };
        var map = cells.Length > 0 ? CoverageMap.Of(cells, bounds, width, height, work, request.WebMercator) : null;

        var listed = new OrderedDictionary<int, int>();
        for (var pixel = 0; pixel < width * height; pixel++)
        {
            var reached = map?.SinrDb[pixel] > CoverageMap.LowestSinrDb;
            if (reached)
                listed.TryAdd(map!.BestCell[pixel], listed.Count);
            response.SinrDb.Add(reached ? MathF.Round(map!.SinrDb[pixel], 1) : CoverageMap.LowestSinrDb);
            response.BestCells.Add(reached ? listed[map!.BestCell[pixel]] : -1);
            response.BestBeams.Add(reached ? map!.BestBeam[pixel] : 0);
        }

        response.CellIds.Add(listed.Keys.Select(cell => cells[cell].Panel.Site.CellId));
        return response;

        static int Side(double pixels) => (int)Math.Clamp(Math.Round(pixels), 1, MaxSide);
    }

    private static GeoBounds BoundsOf(V1.Area area) =>
        new(area.SouthDeg, area.WestDeg, area.NorthDeg, area.EastDeg + (area.EastDeg < area.WestDeg ? 360 : 0));

    private static V1.Area AreaOf(GeoBounds bounds) =>
        new() { SouthDeg = bounds.South, WestDeg = bounds.West, NorthDeg = bounds.North, EastDeg = bounds.East - (bounds.East > 180 ? 360 : 0) };

    private async Task<Transmitter[]> LiveAsync(bool passive, CancellationToken cancellation)
    {
        var view = await network.ViewAsync().WaitAsync(cancellation);
        return passive ? view.Baseline().Transmitters(await network.PassiveTiltDegAsync(view).WaitAsync(cancellation)) : view.Cells;
    }

    private async Task<Transmitter[]> PlannedAsync(string planId, bool passive, CancellationToken cancellation)
    {
        var both = await recent.GetOrPrepareAsync(
            $"map/{planId}",
            async () => (Input: await plans.ReadInputAsync(planId), Plan: await plans.ReadResultAsync(planId)),
            stored =>
            {
                var request = stored.Input.ToModel();
                return new PlannedNetworks(
                    stored.Plan.ToTransmitters(request), request.Baseline().Transmitters(stored.Plan.PassiveTiltDeg));
            },
            cancellation);
        return passive ? both.Passive : both.Optimized;
    }

    private sealed record PlannedNetworks(Transmitter[] Optimized, Transmitter[] Passive);
}
