namespace BeamCluster.Beamforming;

/// <summary>A place on the ground, in WGS84 degrees.</summary>
internal readonly record struct GeoPoint(double Latitude, double Longitude)
{
    public bool IsValid => Math.Abs(Latitude) <= 90 && Math.Abs(Longitude) <= 180;

    public void Check(InputRules rules)
    {
        rules.Between("latitude", Latitude, -90, 90);
        rules.Between("longitude", Longitude, -180, 180);
    }

    /// <summary>The straight distance, which is within a metre of the distance over the ground up to 90 km.</summary>
    public double DistanceM(GeoPoint other) => Math.Sqrt(EarthPoint.Of(this).SquaredDistance(EarthPoint.Of(other)));
}

/// <summary>Earth-centred, earth-fixed metres. Convert a place once when many cells look at it.</summary>
internal readonly record struct EarthPoint(double X, double Y, double Z)
{
    public const double MeanRadiusM = 6_371_008.8;
    private const double EquatorRadiusM = 6_378_137;
    private const double SquaredEccentricity = 6.69437999014e-3;

    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static EarthPoint Of(GeoPoint place)
    {
        var (sinLatitude, cosLatitude) = double.SinCosPi(place.Latitude / 180);
        var (sinLongitude, cosLongitude) = double.SinCosPi(place.Longitude / 180);
        var normal = EquatorRadiusM / Math.Sqrt(1 - SquaredEccentricity * sinLatitude * sinLatitude);
        return new(normal * cosLatitude * cosLongitude, normal * cosLatitude * sinLongitude,
            normal * (1 - SquaredEccentricity) * sinLatitude);
    }

    /// <summary>Exact on the ellipsoid, and 3 mm out for each metre above it.</summary>
    public GeoPoint ToGeo() =>
        new(180 * double.Atan2Pi(Z, (1 - SquaredEccentricity) * Math.Sqrt(X * X + Y * Y)), 180 * double.Atan2Pi(Y, X));

    public double SquaredDistance(EarthPoint other)
    {
        double x = X - other.X, y = Y - other.Y, z = Z - other.Z;
        return x * x + y * y + z * z;
    }
}
