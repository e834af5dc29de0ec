using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

/// <summary>Writes a plan's folder.</summary>
internal static class PlanFiles
{
    private const int MapPixels = 620;

    /// <summary>Returns the paths. The plan itself goes first, so that it is there even if the drawing is interrupted.</summary>
    public static List<string> Write(string folder, V1.Plan plan, PlanRequest request, ParallelOptions work)
    {
        List<string> paths = [];
        File.WriteAllText(PathOf("plan.json"), Output.ToJson(plan) + "\n");
        File.WriteAllText(PathOf("summary.csv"), PlanSummary.ToCsv(plan));
        using (var geoJson = File.Create(PathOf("plan.geojson")))
            PlanGeoJson.Write(geoJson, plan, request);

        var bounds = GeoBounds.Around([
            .. request.Cells.Select(site => (site.Position, 0.8 * site.Sector.OuterRadiusM)),
            .. request.Hotspots.Select(hotspot => (hotspot.Position, hotspot.RadiusM + 50))]);
        var (columns, rows) = bounds.Grid(MapPixels);
        var pictures = new PlanPictures(
            plan,
            request,
            CoverageMap.Of(request.Baseline().Transmitters(plan.PassiveTiltDeg), bounds, columns, rows, work),
            CoverageMap.Of(plan.ToTransmitters(request), bounds, columns, rows, work));
        File.WriteAllText(PathOf("sinr.svg"), pictures.SinrMap());
        File.WriteAllText(PathOf("best-server.svg"), pictures.BestServerMap());
        File.WriteAllText(PathOf("throughput-cdf.svg"), pictures.ThroughputChart());
        return paths;

        string PathOf(string name)
        {
            paths.Add(Path.Combine(folder, name));
            return paths[^1];
        }
    }
}
