using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>The API's boxes on the ground, which cross the antimeridian when west is greater than east.</summary>
internal static class AreaMessages
{
    public static void Check(this V1.Area area, InputRules rules)
    {
        rules.Between("south_deg", area.SouthDeg, -90, 90);
        rules.Between("north_deg", area.NorthDeg, Math.Max(area.SouthDeg, -90), 90);
        rules.Between("west_deg", area.WestDeg, -180, 180);
        rules.Between("east_deg", area.EastDeg, -180, 180);
    }

    public static bool Contains(this V1.Area area, GeoPoint place)
    {
        bool eastOfWest = place.Longitude >= area.WestDeg, westOfEast = place.Longitude <= area.EastDeg;
        return place.Latitude >= area.SouthDeg && place.Latitude <= area.NorthDeg
            && (area.WestDeg <= area.EastDeg ? eastOfWest && westOfEast : eastOfWest || westOfEast);
    }
}
