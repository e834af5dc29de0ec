using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>What follows from a problem whose hotspots all have a section.</summary>
internal static class Sections
{
    /// <summary>Each hotspot's a_i: its users over those of its section.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Shares(Problem problem)
    {
        Span<double> sectionUsers = stackalloc double[Limits.MaxBeams];
        var shares = new double[problem.Hotspots.Count];
        for (var i = 0; i < shares.Length; i++)
            sectionUsers[problem.Hotspots[i].Section.GetValueOrDefault()] += problem.Hotspots[i].Users;
        for (var i = 0; i < shares.Length; i++)
            shares[i] = problem.Hotspots[i].Users / sectionUsers[problem.Hotspots[i].Section.GetValueOrDefault()];
        return shares;
    }

    /// <summary>A direction's signature as the weights that are sent see it: calibrated, and zero at failed elements.</summary>
    public static Complex[] Signature(Problem problem, Direction direction)
    {
        var signature = problem.Array.Signature(direction);
        problem.Hardware.ApplyTo(signature);
        return signature;
    }

    /// <summary>
    /// The azimuths that each beam serves, or null for a beam without hotspots. Neighbours meet halfway between their
    /// hotspots unless the borders are fixed, and the outermost reach the sector's edge. Interleaved sections overlap.
    /// </summary>
    public static (double FromDeg, double ToDeg)?[] AzimuthRanges(Problem problem, double sectorWidthDeg)
    {
        var ranges = new (double FromDeg, double ToDeg)?[problem.BeamCount];
        foreach (var hotspot in problem.Hotspots)
        {
            var azimuth = Direction.Wrap(hotspot.Direction.AzimuthDeg);
            ref var range = ref ranges[hotspot.Section.GetValueOrDefault()];
            range = (Math.Min(range?.FromDeg ?? azimuth, azimuth), Math.Max(range?.ToDeg ?? azimuth, azimuth));
        }

        var used = Enumerable.Range(0, ranges.Length).Where(beam => ranges[beam] is not null)
            .Select(beam => (Beam: beam, Span: ranges[beam].GetValueOrDefault())).OrderBy(entry => entry.Span.FromDeg).ToArray();
        for (var i = 0; i < used.Length; i++)
        {
            var (beam, (from, to)) = used[i];
            var before = i == 0 ? -sectorWidthDeg / 2 : problem.SectionBordersDeg?.ElementAtOrDefault(beam - 1) ?? (used[i - 1].Span.ToDeg + from) / 2;
            var after = i == used.Length - 1 ? sectorWidthDeg / 2 : problem.SectionBordersDeg?.ElementAtOrDefault(beam) ?? (to + used[i + 1].Span.FromDeg) / 2;
            ranges[beam] = (Math.Min(from, before), Math.Max(to, after));
        }

        return ranges;
    }
}
