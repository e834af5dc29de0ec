namespace BeamCluster.Beamforming;

/// <summary>A direction in the panel's frame.</summary>
/// <param name="AzimuthDeg">Clockwise from boresight, seen from above.</param>
/// <param name="ElevationDeg">Positive upwards.</param>
public readonly record struct Direction(double AzimuthDeg, double ElevationDeg)
{
    /// <summary>The unit vector: x along boresight, y to the right seen from the front, z up.</summary>
    internal (double X, double Y, double Z) ToVector()
    {
        var (sinAzimuth, cosAzimuth) = double.SinCosPi(AzimuthDeg / 180);
        var (sinElevation, cosElevation) = double.SinCosPi(ElevationDeg / 180);
        return (cosElevation * cosAzimuth, -cosElevation * sinAzimuth, sinElevation);
    }

    internal static Direction FromVector(double x, double y, double z) =>
        new(180 * double.Atan2Pi(-y, x), 180 * double.Atan2Pi(z, Math.Sqrt(x * x + y * y)));

    /// <summary>This direction in the frame of something that was turned to face <paramref name="facing"/>.</summary>
    internal Direction RelativeTo(Direction facing)
    {
        var (x, y, z) = new Direction(AzimuthDeg - facing.AzimuthDeg, ElevationDeg).ToVector();
        var (sin, cos) = double.SinCosPi(facing.ElevationDeg / 180);
        return FromVector(x * cos + z * sin, y, z * cos - x * sin);
    }

    /// <summary>The same angle between -180 and 180.</summary>
    internal static double Wrap(double degrees) => Math.IEEERemainder(degrees, 360);
}
