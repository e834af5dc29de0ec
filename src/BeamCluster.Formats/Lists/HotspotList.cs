using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>Reads a list of hotspots. One without users has one, and one without a radius is a point.</summary>
internal static class HotspotList
{
    public static Schema Schema { get; } = new("hotspot list", [Fields.Latitude, Fields.Longitude], [Fields.Users, Fields.Radius]);

    /// <exception cref="InvalidInputException">The file cannot be understood, or has bad rows.</exception>
    public static ListReading<V1.GroundHotspot> Read(InputFile file, TableOptions options)
    {
        using var rows = new RowReader(file, Schema, options);
        return ListReading.Read(rows, options, Schema.Optional, ReadRow, () => rows.Table.Describe());

        V1.GroundHotspot[] ReadRow()
        {
            var hotspot = new GroundHotspot(rows.Position(), rows.Number(Fields.Users) ?? 1, rows.Number(Fields.Radius) ?? 0);
            var rules = new InputRules();
            hotspot.Check(rules);
            rows.Check(rules.ThrowIfBroken);
            var ((latitude, longitude), users, radiusM) = hotspot;
            return [new() { Latitude = latitude, Longitude = longitude, Users = users, RadiusM = radiusM }];
        }
    }
}
