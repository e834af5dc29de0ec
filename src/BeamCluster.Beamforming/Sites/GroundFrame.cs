namespace BeamCluster.Beamforming;

/// <summary>Metres east and north of a frame's origin.</summary>
internal readonly record struct GroundOffset(double EastM, double NorthM)
{
    public double DistanceM => Math.Sqrt(EastM * EastM + NorthM * NorthM);

    /// <summary>Clockwise from true north, between -180 and 180.</summary>
    public double BearingDeg => 180 * double.Atan2Pi(EastM, NorthM);

    public static GroundOffset Towards(double bearingDeg, double distanceM)
    {
        var (sin, cos) = double.SinCosPi(bearingDeg / 180);
        return new(distanceM * sin, distanceM * cos);
    }

    public GroundOffset Plus(GroundOffset other) => new(EastM + other.EastM, NorthM + other.NorthM);
}

/// <summary>
/// A flat map around one place that keeps bearings and straight distances from it. Unlike plain east-north-up, it does
/// not fold the far side of the earth back onto the origin.
/// </summary>
internal sealed class GroundFrame
{
    private readonly double sinLatitude, cosLatitude, sinLongitude, cosLongitude;

    public GroundFrame(GeoPoint origin)
    {
        Origin = EarthPoint.Of(origin);
        (sinLatitude, cosLatitude) = double.SinCosPi(origin.Latitude / 180);
        (sinLongitude, cosLongitude) = double.SinCosPi(origin.Longitude / 180);
    }

    public EarthPoint Origin { get; }

    /// <summary>A frame in the middle of some places, also across the date line.</summary>
    public static GroundFrame Around(IEnumerable<GeoPoint> places)
    {
        var sum = places.Select(EarthPoint.Of).Aggregate((a, b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z));
        return new(sum.ToGeo());
    }

    public GroundOffset Locate(GeoPoint place) => Locate(EarthPoint.Of(place));

    public GroundOffset Locate(in EarthPoint place)
    {
        double x = place.X - Origin.X, y = place.Y - Origin.Y, z = place.Z - Origin.Z;
        var east = cosLongitude * y - sinLongitude * x;
        var north = cosLatitude * z - sinLatitude * (cosLongitude * x + sinLongitude * y);
        double level = east * east + north * north, straight = x * x + y * y + z * z;
        if (level == 0)
            return new(0, Math.Sqrt(straight));
        var stretch = Math.Sqrt(straight / level);
        return new(east * stretch, north * stretch);
    }

    public GeoPoint PlaceOf(GroundOffset offset) => EarthPointOf(offset).ToGeo();

    public EarthPoint EarthPointOf(GroundOffset offset)
    {
        var sinDip = Math.Min(1, offset.DistanceM / (2 * EarthPoint.MeanRadiusM));
        var cosDip = Math.Sqrt(1 - sinDip * sinDip);
        double east = offset.EastM * cosDip, north = offset.NorthM * cosDip, up = -offset.DistanceM * sinDip;
        var outward = cosLatitude * up - sinLatitude * north;
        return new(
            Origin.X + cosLongitude * outward - sinLongitude * east,
            Origin.Y + sinLongitude * outward + cosLongitude * east,
            Origin.Z + cosLatitude * north + sinLatitude * up);
    }
}
