using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace BeamCluster.Beamforming.Tests;

/// <summary>
/// Fields summed from antennas at physical positions, in metres east, north and up of a mast's foot. It uses distances
/// and cross products only, and none of the product's angles or signatures.
/// </summary>
internal static class Physics
{
    private static readonly Vector Up = Point(0, 0, 1);

    public static Vector Point(double east, double north, double up) => CreateVector.Dense([east, north, up]);

    /// <summary>A place on the WGS84 ellipsoid, raised to some height, as seen from another.</summary>
    public static Vector Seen(GeoPoint place, double heightM, GeoPoint from)
    {
        var up = Normal(from);
        var east = Cross(Up, up).Normalize(2);
        var offset = OnEllipsoid(place) + heightM * Normal(place) - OnEllipsoid(from);
        return Point(offset * east, offset * Cross(up, east), offset * up);
    }

    /// <summary>The panel's axes. Someone facing its front looks along minus ahead, and has right at their right hand.</summary>
    public static (Vector Ahead, Vector Right, Vector Top) Axes(double bearingDeg, double tiltDeg)
    {
        var (bearing, tilt) = (double.DegreesToRadians(bearingDeg), double.DegreesToRadians(tiltDeg));
        var level = Point(Math.Sin(bearing), Math.Cos(bearing), 0);
        var (ahead, top) = (Math.Cos(tilt) * level - Math.Sin(tilt) * Up, Math.Sin(tilt) * level + Math.Cos(tilt) * Up);
        return (ahead, Cross(-ahead, top), top);
    }

    /// <summary>A rectangle's antennas, counted from the bottom left seen from the front.</summary>
    public static Vector[] Rectangle(CellSite site, int rows, int columns, double acrossWavelengths = 0.5, double upWavelengths = 0.5)
    {
        var (_, right, top) = Axes(site.AzimuthDeg, site.TiltDeg);
        return [.. Enumerable.Range(0, rows * columns).Select(m =>
            site.HeightM * Up + WavelengthM(site) * (m % columns * acrossWavelengths * right + m / columns * upWavelengths * top))];
    }

    public static double WavelengthM(CellSite site) => 299_792_458 / (site.FrequencyMhz * 1e6);

    /// <summary>The field at a point, with phase zero for antenna 0. A wave arrives later, so lags, by the distance it travels.</summary>
    public static Complex Field(Vector[] antennas, ReadOnlySpan<Complex> weights, Vector at, double wavelengthM)
    {
        var sum = Complex.Zero;
        for (var m = 0; m < antennas.Length; m++)
            sum += weights[m] * Complex.FromPolarCoordinates(
                1, -Math.Tau * ((at - antennas[m]).L2Norm() - (at - antennas[0]).L2Norm()) / wavelengthM);
        return sum;
    }

    public static double Gain(Vector[] antennas, ReadOnlySpan<Complex> weights, Vector at, double wavelengthM) =>
        Math.Pow(Field(antennas, weights, at, wavelengthM).Magnitude, 2);

    private static Vector Cross(Vector a, Vector b) =>
        Point(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);

    private static Vector Normal(GeoPoint place)
    {
        var (latitude, longitude) = (double.DegreesToRadians(place.Latitude), double.DegreesToRadians(place.Longitude));
        return Point(Math.Cos(latitude) * Math.Cos(longitude), Math.Cos(latitude) * Math.Sin(longitude), Math.Sin(latitude));
    }

    // The point of an ellipsoid with semi-axes s whose normal is n is s^2 n / |s n|.
    private static Vector OnEllipsoid(GeoPoint place)
    {
        var semiAxes = Point(6_378_137, 6_378_137, 6_356_752.314245);
        var scaled = semiAxes.PointwiseMultiply(Normal(place));
        return semiAxes.PointwiseMultiply(scaled) / scaled.L2Norm();
    }
}
