using System.Globalization;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>Turns metres east and north into a place.</summary>
internal delegate GeoPoint Projection(double eastM, double northM);

/// <summary>The projections that site lists come in. All are on datums within about a metre of WGS84, so none is shifted.</summary>
internal static class Projections
{
    private const double EquatorRadiusM = 6_378_137;
    private const double Flattening = 1 / 298.257223563;
    private static readonly double Eccentricity = Math.Sqrt(Flattening * (2 - Flattening));

    /// <summary>Null where positions are degrees.</summary>
    public static Projection? Of(TableOptions options)
    {
        if (options is { Crs: not null, Origin: not null })
            throw new InvalidInputException("--origin", options.Origin, "must not be given together with --crs");
        if (options.Origin is { } origin)
            return Around(origin);
        if (options.Crs is not { } crs)
            return null;

        return (int.TryParse(crs.AsSpan(crs.LastIndexOf(':') + 1), CultureInfo.InvariantCulture, out var code) ? code : 0) switch
        {
            4326 => null,
            3857 => (east, north) => new(
                double.RadiansToDegrees(Math.Atan(Math.Sinh(north / EquatorRadiusM))), double.RadiansToDegrees(east / EquatorRadiusM)),
            2154 => Lambert93,
            (>= 32601 and <= 32660) or (>= 25828 and <= 25838) or (>= 26901 and <= 26923) => (east, north) => Utm(code % 100, east, north),
            >= 32701 and <= 32760 => (east, north) => Utm(code % 100, east, north - 10_000_000),
            _ => throw new InvalidInputException(
                "--crs",
                crs,
                "must be a UTM zone (EPSG:326xx, 327xx, 258xx, 269xx), EPSG:2154, EPSG:3857 or EPSG:4326. " +
                "Convert others with a GIS tool, or give --origin"),
        };
    }

    private static Projection Around(string origin)
    {
        if (origin.Split(',').Select(part => Numbers.Read(part.Trim())).ToArray() is not [{ Unit: null } latitude, { Unit: null } longitude]
            || new GeoPoint(latitude.Value, longitude.Value) is not { IsValid: true } place)
        {
            throw new InvalidInputException("--origin", origin, "must be a latitude and a longitude, like 44.84,-0.58");
        }

        var frame = new GroundFrame(place);
        return (east, north) => frame.PlaceOf(new(east, north));
    }

    // Krüger's series to the third order, which is good to a millimetre within a zone.
    private static GeoPoint Utm(int zone, double eastM, double northM)
    {
        const double N = Flattening / (2 - Flattening);
        const double Scale = 0.9996 * EquatorRadiusM / (1 + N) * (1 + N * N / 4);
        ReadOnlySpan<double> terms = [N / 2 - 2 * N * N / 3 + 37 * N * N * N / 96, N * N / 48 + N * N * N / 15, 17 * N * N * N / 480];
        double up = northM / Scale, across = (eastM - 500_000) / Scale;
        if (Math.Abs(across) > 0.1 || Math.Abs(up) > Math.PI / 2)
            return new(double.NaN, double.NaN);

        var (sphereUp, sphereAcross) = (up, across);
        for (var order = 1; order <= terms.Length; order++)
        {
            sphereUp -= terms[order - 1] * Math.Sin(2 * order * up) * Math.Cosh(2 * order * across);
            sphereAcross -= terms[order - 1] * Math.Cos(2 * order * up) * Math.Sinh(2 * order * across);
        }

        var longitude = 6 * zone - 183 + double.RadiansToDegrees(Math.Atan2(Math.Sinh(sphereAcross), Math.Cos(sphereUp)));
        return new(LatitudeOf(Math.Atanh(Math.Sin(sphereUp) / Math.Cosh(sphereAcross))), Direction.Wrap(longitude));
    }

    // France's cone through 44 and 49 degrees north, with 3 east, 46.5 north at (700 km, 6,600 km).
    private static GeoPoint Lambert93(double eastM, double northM)
    {
        var cone = Math.Log(ParallelRadiusM(44) / ParallelRadiusM(49)) / (Isometric(49) - Isometric(44));
        var radiusAt44 = ParallelRadiusM(44) / cone;
        double across = eastM - 700_000, down = radiusAt44 * Math.Exp(cone * (Isometric(44) - Isometric(46.5))) - (northM - 6_600_000);
        return new(
            LatitudeOf(Isometric(44) - Math.Log(double.Hypot(across, down) / radiusAt44) / cone),
            3 + double.RadiansToDegrees(Math.Atan2(across, down) / cone));
    }

    private static double ParallelRadiusM(double latitudeDeg) =>
        EquatorRadiusM * double.CosPi(latitudeDeg / 180) / Math.Sqrt(1 - Math.Pow(Eccentricity * double.SinPi(latitudeDeg / 180), 2));

    private static double Isometric(double latitudeDeg) =>
        Math.Atanh(double.SinPi(latitudeDeg / 180)) - Eccentricity * Math.Atanh(Eccentricity * double.SinPi(latitudeDeg / 180));

    // Each round gains two digits.
    private static double LatitudeOf(double isometric)
    {
        var sine = Math.Tanh(isometric);
        for (var round = 0; round < 6; round++)
            sine = Math.Tanh(isometric + Eccentricity * Math.Atanh(Eccentricity * sine));
        return double.RadiansToDegrees(Math.Asin(sine));
    }
}
