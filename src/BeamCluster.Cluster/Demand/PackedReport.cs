using System.Runtime.InteropServices;
using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>A report as it is sent to a cell, kept and stored. Its 28 bytes are part of the stored format.</summary>
/// <param name="Ue">The keyed hash of the UE's id, or zero without one.</param>
/// <param name="TimeMs">Since 1970.</param>
/// <param name="LatitudeE7">In steps of 1e-7 degrees, about a centimetre.</param>
/// <param name="LongitudeE7">In the same steps.</param>
/// <param name="Users">How many users it stands for.</param>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct PackedReport(ulong Ue, long TimeMs, int LatitudeE7, int LongitudeE7, float Users)
{
    public const double StepsPerDegree = 1e7;

    public GeoPoint Position => new(LatitudeE7 / StepsPerDegree, LongitudeE7 / StepsPerDegree);

    public static PackedReport At(GeoPoint position, long timeMs, double users = 1, ulong ue = 0) =>
        new(ue, timeMs, Steps(position.Latitude), Steps(position.Longitude), (float)users);

    private static int Steps(double degrees) => (int)Math.Round(degrees * StepsPerDegree);
}

/// <summary>A report on its way to a cell, with its place in its source's series.</summary>
/// <param name="Report">The report.</param>
/// <param name="Source">A hash of the source's name.</param>
/// <param name="Sequence">Its batch's number.</param>
/// <param name="Index">Its place in the batch.</param>
/// <param name="Skipped">When set, the cell only counts it under this reason.</param>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct RoutedReport(PackedReport Report, ulong Source, long Sequence, int Index, V1.SkipReason Skipped = default);
