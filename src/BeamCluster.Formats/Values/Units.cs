namespace BeamCluster.Formats;

/// <summary>The units that one kind of quantity comes in, each with its conversion to the plain column's.</summary>
internal sealed class Units
{
    private const string Degrees = "deg degree degrees degres grados dd decimal decimaldegrees dms wgs84 degwgs84 wgs84deg";

    private readonly Dictionary<string, Func<double, double>> conversions = [];

    private Units(string listed, params (string Names, Func<double, double> Convert)[] units)
    {
        Listed = listed;
        foreach (var (names, convert) in units)
        {
            foreach (var name in names.Split(' '))
                conversions.Add(name, convert);
        }
    }

    public static Units Latitude { get; } = new(
        "deg, e7", ($"{Degrees} n degn", x => x), ("s degs", x => -x), ("e7", x => x / 1e7), ("rad", double.RadiansToDegrees));

    public static Units Longitude { get; } = new(
        "deg, e7", ($"{Degrees} e dege", x => x), ("w degw", x => -x), ("e7", x => x / 1e7), ("rad", double.RadiansToDegrees));

    public static Units Angle { get; } = new(
        "deg, rad, gon", (Degrees, x => x), ("rad radians", double.RadiansToDegrees), ("gon", x => x * 0.9));

    public static Units Length { get; } = new(
        "m, km, cm, ft",
        ("m meter meters metre metres magl", x => x),
        ("km", x => x * 1000),
        ("cm", x => x / 100),
        ("ft feet foot ftagl", x => x * 0.3048));

    public static Units Power { get; } = new(
        "dBm, dBW, W, mW",
        ("dbm", x => x),
        ("dbw", x => x + 30),
        ("w watt watts", x => 30 + 10 * Math.Log10(x)),
        ("mw", x => 10 * Math.Log10(x)));

    public static Units Frequency { get; } = new(
        "MHz, GHz, kHz, Hz", ("mhz", x => x), ("ghz", x => x * 1000), ("khz", x => x / 1e3), ("hz", x => x / 1e6));

    public static Units Count { get; } = new("count", ("count n users people persons", x => x));

    /// <summary>Only names: <see cref="TimeReader"/> gives them their meaning.</summary>
    public static Units Time { get; } = new("s, ms, us, ns, days, utc, local", ("s ms us ns days utc gmt local", x => x));

    /// <summary>The main ones, for messages.</summary>
    public string Listed { get; }

    /// <summary>Whether files often hold this quantity in another unit than the plain column's.</summary>
    public bool IsOftenConverted => this == Length || this == Frequency || this == Power;

    public bool Knows(string unit) => conversions.ContainsKey(unit);

    public bool AreSame(string unit, string other) => conversions[unit] == conversions[other];

    public double Convert(double value, string? unit) => unit is null ? value : conversions[unit](value);
}
