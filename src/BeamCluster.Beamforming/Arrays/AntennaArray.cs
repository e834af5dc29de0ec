using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// Where an array's antennas are. The field towards unit vector u is sum_m w_m exp(+j 2 pi p_m . u), which is h^H w
/// for the signature h. Phase is zero at antenna 0.
/// </summary>
public sealed class AntennaArray
{
    private readonly ArrayElement[] elements;
    private readonly bool facesOneWay;

    // Above zero for a rectangle, whose signature is a product of two geometric series.
    private readonly int columns;

    private AntennaArray(ArrayElement[] elements, int columns, ElementPattern? pattern)
    {
        this.elements = elements;
        this.columns = columns;
        Pattern = pattern ?? ElementPattern.Isotropic;
        facesOneWay = Array.TrueForAll(elements, element => element.Facing == elements[0].Facing);
        WidthWavelengths = Math.Max(Extent(element => element.X), Extent(element => element.Y));
        HeightWavelengths = Extent(element => element.Z);

        double Extent(Func<ArrayElement, double> axis) => elements.Max(axis) - elements.Min(axis);
    }

    /// <summary>The number of antennas, M.</summary>
    public int Count => elements.Length;

    /// <summary>The antennas, in element order.</summary>
    public IReadOnlyList<ArrayElement> Elements => elements;

    /// <summary>The pattern of each antenna.</summary>
    public ElementPattern Pattern { get; }

    /// <summary>The horizontal extent, which sets the resolution in azimuth.</summary>
    internal double WidthWavelengths { get; }

    /// <summary>The vertical extent, which sets the resolution in elevation.</summary>
    internal double HeightWavelengths { get; }

    /// <summary>One horizontal row.</summary>
    public static AntennaArray Linear(int count, double spacingWavelengths = 0.5, ElementPattern? pattern = null) =>
        Rectangular(1, count, spacingWavelengths, 0.5, pattern);

    /// <summary>Antenna m = row * columns + column, counted from the bottom left seen from the front.</summary>
    public static AntennaArray Rectangular(
        int rows,
        int columns,
        double horizontalSpacingWavelengths = 0.5,
        double verticalSpacingWavelengths = 0.5,
        ElementPattern? pattern = null)
    {
        var rules = new InputRules();
        rules.Between("array.rows", rows, 1, Limits.MaxAntennas);
        rules.Between("array.columns", columns, 1, Limits.MaxAntennas);
        rules.Positive("array.horizontal_spacing_wavelengths", horizontalSpacingWavelengths, Limits.MaxLengthWavelengths);
        rules.Positive("array.vertical_spacing_wavelengths", verticalSpacingWavelengths, Limits.MaxLengthWavelengths);
        rules.ThrowIfBroken();
        rules.Require(rows * columns <= Limits.MaxAntennas, "array", $"{rows} x {columns}", $"must have at most {Limits.MaxAntennas} antennas");
        rules.ThrowIfBroken();

        var elements = new ArrayElement[rows * columns];
        for (var m = 0; m < elements.Length; m++)
            elements[m] = new(0, m % columns * horizontalSpacingWavelengths, m / columns * verticalSpacingWavelengths);
        return new(elements, columns, pattern);
    }

    /// <summary>
    /// A horizontal ring, counted counter-clockwise from boresight seen from above. The default radius puts neighbours
    /// half a wavelength apart.
    /// </summary>
    public static AntennaArray Circular(int count, double? radiusWavelengths = null, bool facingOutward = false, ElementPattern? pattern = null)
    {
        var radius = radiusWavelengths ?? 0.25 / double.SinPi(1.0 / Math.Max(count, 2));
        var rules = new InputRules();
        rules.Between("array.ring.count", count, 1, Limits.MaxAntennas);
        rules.ThrowIfBroken();
        rules.Positive("array.ring.radius_wavelengths", radius, Limits.MaxLengthWavelengths);
        rules.ThrowIfBroken();

        var elements = new ArrayElement[count];
        for (var m = 0; m < count; m++)
        {
            var (sin, cos) = double.SinCosPi(2.0 * m / count);
            elements[m] = new(radius * cos, radius * sin, 0, facingOutward ? new Direction(-360.0 * m / count, 0) : default);
        }

        return new(elements, 0, pattern);
    }

    /// <summary>Antennas at any positions.</summary>
    public static AntennaArray Explicit(IEnumerable<ArrayElement> elements, ElementPattern? pattern = null)
    {
        ArrayElement[] copy = [.. elements];
        var rules = new InputRules();
        rules.Require(copy.Length is >= 1 and <= Limits.MaxAntennas, "array.elements", copy.Length, $"must have 1 to {Limits.MaxAntennas} entries");
        rules.ThrowIfBroken();
        const double Reach = Limits.MaxLengthWavelengths;
        for (var m = 0; m < copy.Length; m++)
        {
            var element = rules.Within("array.elements", m);
            element.Between("x_wavelengths", copy[m].X, -Reach, Reach);
            element.Between("y_wavelengths", copy[m].Y, -Reach, Reach);
            element.Between("z_wavelengths", copy[m].Z, -Reach, Reach);
            element.Finite("azimuth_deg", copy[m].Facing.AzimuthDeg);
            element.Between("elevation_deg", copy[m].Facing.ElevationDeg, -90, 90);
        }

        rules.ThrowIfBroken();
        return new(copy, 0, pattern);
    }

    /// <summary>
    /// The part of the element gain that all antennas share, and that so belongs in a hotspot's SNR. Where antennas face
    /// different ways it is the pattern's peak, and the rest is in the signature.
    /// </summary>
    public double CommonGainDbi(Direction direction)
    {
        if (!facesOneWay)
            return Pattern.PeakGainDbi;
        return Pattern.GainDbi(elements[0].Facing == default ? direction : direction.RelativeTo(elements[0].Facing));
    }

    /// <summary>The signature h towards a direction: one entry per antenna, of magnitude at most 1.</summary>
    public Complex[] Signature(Direction direction)
    {
        var signature = new Complex[Count];
        WriteSignature(direction, signature);
        return signature;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void WriteSignature(Direction direction, Span<Complex> signature)
    {
        var u = direction.ToVector();
        if (columns > 0)
        {
            var across = columns > 1 ? Phasor(elements[1].Y * u.Y) : Complex.One;
            var up = Count > columns ? Phasor(elements[columns].Z * u.Z) : Complex.One;
            signature[0] = Complex.One;
            for (var m = 1; m < columns; m++)
                signature[m] = signature[m - 1] * across;
            for (var m = columns; m < Count; m++)
                signature[m] = signature[m - columns] * up;
            return;
        }

        var first = elements[0];
        for (var m = 0; m < Count; m++)
        {
            var element = elements[m];
            signature[m] = Phasor((element.X - first.X) * u.X + (element.Y - first.Y) * u.Y + (element.Z - first.Z) * u.Z);
            if (!facesOneWay)
                signature[m] *= Math.Pow(10, (Pattern.GainDbi(direction.RelativeTo(element.Facing)) - Pattern.PeakGainDbi) / 20);
        }
    }

    private static Complex Phasor(double leadWavelengths)
    {
        var (sin, cos) = double.SinCosPi(-2 * leadWavelengths);
        return new(cos, sin);
    }
}
