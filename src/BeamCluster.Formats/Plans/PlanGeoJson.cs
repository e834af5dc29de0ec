using System.Text.Json;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>A plan as GeoJSON (RFC 7946) for GIS tools. Each feature's <c>kind</c> is cell, section, hotspot or link.</summary>
internal static class PlanGeoJson
{
    private const double ArcStepDeg = 10;

    public static void Write(Stream stream, V1.Plan plan, PlanRequest request)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteString("type", "FeatureCollection");
        json.WriteStartArray("features");
        foreach (var (i, cell) in plan.Cells.Index())
        {
            var site = request.PlannedSite(i, plan.PassiveTiltDeg);
            Feature("Point", Position(site.Position, site), new
            {
                kind = "cell",
                cell_id = cell.CellId,
                azimuth_deg = site.AzimuthDeg,
                tilt_deg = site.TiltDeg,
                frequency_mhz = site.FrequencyMhz,
                passive = cell.Passive,
                users = cell.Users,
                total_bps_hz = cell.TotalBpsHz,
                passive_total_bps_hz = cell.PassiveTotalBpsHz,
            });
            foreach (var (section, beam) in cell.Beams.Index().Where(entry => entry.Item.AzimuthToDeg > entry.Item.AzimuthFromDeg))
            {
                Feature("Polygon", new[] { Wedge(site, beam) },
                    new { kind = "section", cell_id = cell.CellId, section, azimuth_from_deg = beam.AzimuthFromDeg, azimuth_to_deg = beam.AzimuthToDeg });
            }
        }

        var sites = request.Cells.ToDictionary(site => site.CellId);
        foreach (var hotspot in plan.Hotspots)
        {
            var (site, place) = (sites[hotspot.CellId], new GeoPoint(hotspot.Ground.Latitude, hotspot.Ground.Longitude));
            Feature("Point", new[] { place.Longitude, place.Latitude }, new
            {
                kind = "hotspot",
                cell_id = hotspot.CellId,
                section = hotspot.Section,
                users = hotspot.Ground.Users,
                radius_m = hotspot.Ground.RadiusM,
                user_bps_hz = hotspot.UserBpsHz,
                alone_user_bps_hz = hotspot.AloneUserBpsHz,
                passive_user_bps_hz = hotspot.PassiveUserBpsHz,
                strongest_cell_id = hotspot.StrongestCellId,
                handover_offset_db = hotspot.HandoverOffsetDb,
            });
            Feature("LineString", new[] { Position(site.Position, site), Position(place, site) },
                new { kind = "link", cell_id = hotspot.CellId, section = hotspot.Section });
        }

        json.WriteEndArray();
        json.WriteEndObject();

        void Feature(string type, object coordinates, object properties) =>
            JsonSerializer.Serialize(json, new { type = "Feature", geometry = new { type, coordinates }, properties });
    }

    // Longitudes continue from the mast's, so that a shape on the date line does not wrap around the earth.
    private static double[] Position(GeoPoint place, CellSite site) =>
        [Math.Round(site.Position.Longitude + Direction.Wrap(place.Longitude - site.Position.Longitude), 7), Math.Round(place.Latitude, 7)];

    /// <summary>Counter-clockwise, as the format asks of an outer ring.</summary>
    private static double[][] Wedge(CellSite site, V1.Beam beam)
    {
        var ground = new GroundFrame(site.Position);
        var steps = (int)Math.Ceiling((beam.AzimuthToDeg - beam.AzimuthFromDeg) / ArcStepDeg);
        var arc = Enumerable.Range(0, steps + 1)
            .Select(step => site.AzimuthDeg + double.Lerp(beam.AzimuthToDeg, beam.AzimuthFromDeg, (double)step / steps))
            .Select(bearingDeg => Position(ground.PlaceOf(GroundOffset.Towards(bearingDeg, site.Sector.OuterRadiusM)), site)).ToArray();
        return beam.AzimuthToDeg - beam.AzimuthFromDeg >= 360
            ? [.. arc[..^1], arc[0]]
            : [Position(site.Position, site), .. arc, Position(site.Position, site)];
    }
}
