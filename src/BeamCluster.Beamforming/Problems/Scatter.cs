using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace BeamCluster.Beamforming;

/// <summary>How finely a hotspot's users are sampled.</summary>
internal enum Detail
{
    /// <summary>Enough to compare choices of sections.</summary>
    Coarse,

    /// <summary>Enough that a design cannot hide nulls between the points.</summary>
    Design,

    /// <summary>For reported figures. Its points differ from the design's, so that overfitting would show.</summary>
    Report,
}

/// <summary>Weighted points that stand for a hotspot's normally scattered users.</summary>
internal static class Scatter
{
    private const int MostPoints = 400;

    private static readonly ConcurrentDictionary<int, (double Major, double Minor, double Weight)[]> Rules = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int PointCount(Hotspot hotspot, AntennaArray array, Detail detail)
    {
        var (across, up) = SpreadInBeamwidths(hotspot, array);
        if (across + up == 0)
            return 1;
        var design = (3 + 24 * Math.Max(across, up)) * (1 + 6 * Math.Min(across, up));
        var count = detail switch
        {
            Detail.Coarse => Math.Clamp(design / 2.5, 3, 12),
            Detail.Design => Math.Min(design, 48),
            _ => Math.Min(4 * design, MostPoints),
        };
        return (int)Math.Ceiling(count);
    }

    /// <summary>Writes one link for each point, as copies of the link at the hotspot's centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sample(Hotspot hotspot, AntennaArray array, Link centre, Span<Link> points)
    {
        if (points.Length == 1)
        {
            points[0] = centre;
            return;
        }

        var (across, up) = SpreadInBeamwidths(hotspot, array);
        var rule = Rules.GetOrAdd(points.Length, MakeRule);
        for (var i = 0; i < points.Length; i++)
        {
            var (azimuth, elevation) = across >= up ? (rule[i].Major, rule[i].Minor) : (rule[i].Minor, rule[i].Major);
            points[i] = centre with
            {
                Direction = new(
                    centre.Direction.AzimuthDeg + azimuth * hotspot.AzimuthSpreadDeg,
                    centre.Direction.ElevationDeg + elevation * hotspot.ElevationSpreadDeg),
                Weight = rule[i].Weight,
            };
        }
    }

    // An array of extent D wavelengths resolves about 1 / D radians. A wide one also sees elevation, through its cosine.
    private static (double Across, double Up) SpreadInBeamwidths(Hotspot hotspot, AntennaArray array)
    {
        if (hotspot.AzimuthSpreadDeg == 0 && hotspot.ElevationSpreadDeg == 0)
            return default;
        var height = array.HeightWavelengths + array.WidthWavelengths * Math.Abs(double.SinPi(hotspot.Direction.ElevationDeg / 180));
        return (double.DegreesToRadians(hotspot.AzimuthSpreadDeg) * array.WidthWavelengths, double.DegreesToRadians(hotspot.ElevationSpreadDeg) * height);
    }

    /// <summary>
    /// A lattice: even steps with normal weights along the axis that the array resolves best, and golden-ratio steps along the
    /// other. It is then adjusted to have exactly the mean and covariance of a standard normal. Needs three points or more.
    /// </summary>
    private static (double Major, double Minor, double Weight)[] MakeRule(int count)
    {
        var step = Math.Min(Math.Sqrt(Math.Tau / count), 2 * Math.Min(2.6 + count / 40.0, 3.6) / (count - 1));
        double[] major = [.. Enumerable.Range(0, count).Select(i => (i - (count - 1) / 2.0) * step)];
        double[] weights = [.. major.Select(offset => Math.Exp(-offset * offset / 2))];
        double[] minor = [.. Enumerable.Range(0, count).Select(i => Normal.InvCDF(0, 1, 0.02 + 0.96 * ((0.2 + i * 0.6180339887498949) % 1)))];
        var total = weights.Sum();
        double[] ones = [.. major.Select(_ => 1.0)];

        Normalize(major);
        Remove(minor, ones);
        Remove(minor, major);
        Normalize(minor);
        return [.. Enumerable.Range(0, count).Select(i => (major[i], minor[i], weights[i] / total))];

        double Mean(double[] left, double[] right) => Enumerable.Range(0, count).Sum(i => weights[i] * left[i] * right[i]) / total;

        void Remove(double[] values, double[] unit)
        {
            var part = Mean(values, unit);
            for (var i = 0; i < count; i++)
                values[i] -= part * unit[i];
        }

        void Normalize(double[] values)
        {
            var deviation = Math.Sqrt(Mean(values, values));
            for (var i = 0; i < count; i++)
                values[i] /= deviation;
        }
    }
}
