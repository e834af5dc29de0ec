using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace BeamCluster.Beamforming;

/// <summary>Wide beams that split a cell's sector evenly, for a cell without demand. Alike cells share one design.</summary>
internal static class IdleBeam
{
    private const int MostRemembered = 2048;

    // So far below the noise, the fair objective is the mean gain in dB: flat across the section, with no null in it.
    private const double FaintSnrDb = -30;

    private static readonly ConcurrentDictionary<UInt128, Lazy<BeamWeights>> Designs = new();

    /// <summary>Feasible weights, on the hardware's grid. The first call for a kind of cell takes about a solve.</summary>
    public static BeamWeights For(Panel panel)
    {
        // Whole metres and degrees move the sector by a small part of any beamwidth, and make far more cells alike.
        var site = panel.Site;
        site = site with { AzimuthDeg = 0, HeightM = Math.Ceiling(site.HeightM), TiltDeg = Math.Round(site.TiltDeg) };
        if (Designs.Count >= MostRemembered)
            Designs.Clear();
        return Designs.GetOrAdd(Fingerprint(site), static (_, site) => new(() => Design(site)), site).Value;
    }

    /// <summary>The azimuths that a beam serves while idle, clockwise from boresight.</summary>
    public static (double FromDeg, double ToDeg) AzimuthRange(CellSite site, int beam) =>
        (site.Sector.WidthDeg * ((double)beam / site.BeamCount - 0.5), site.Sector.WidthDeg * ((beam + 1.0) / site.BeamCount - 0.5));

    private static BeamWeights Design(CellSite site)
    {
        Hotspot[] points = [.. SectorCoverage.Points(new(site), perBeamwidth: 3, most: 2048)
            .Select(point => point with { SnrDb = FaintSnrDb })];
        var options = new SolverOptions
        {
            Objective = Objective.Fair,
            WarmStart = Chirps(site, points),
            Trials = site.Array.Count <= 128 ? 4 : 0,
            MaxIterations = site.Array.Count <= 128 ? 100 : 20,
            Threads = 1,
        };
        return Solver.Solve(site.ProblemFor(points), options).Weights;
    }

    /// <summary>Quadratic phase across the aperture: each column aims at its own part of the section, all at full power.</summary>
    private static BeamWeights Chirps(CellSite site, Hotspot[] points)
    {
        var array = site.Array;
        var left = array.Elements.Min(element => element.Y);
        var width = Math.Max(array.Elements.Max(element => element.Y) - left, 0.5);
        var weights = new Complex[array.Count * site.BeamCount];
        for (var beam = 0; beam < site.BeamCount; beam++)
        {
            var aims = points.Where(point => point.Section == beam).Select(point => point.Direction.ToVector()).ToArray();
            double from = aims.Min(u => u.Y), to = aims.Max(u => u.Y), ahead = aims.Average(u => u.X), up = aims.Average(u => u.Z);
            for (var m = 0; m < array.Count; m++)
            {
                var element = array.Elements[m];
                var across = element.Y - left;
                var lead = element.X * ahead + element.Z * up + across * (from + (to - from) * across / (2 * width));
                var error = site.Hardware.Calibration.Count > 0 ? site.Hardware.Calibration[m].Phase : 0;
                weights[beam * array.Count + m] = Complex.FromPolarCoordinates(1 / Math.Sqrt(weights.Length), -Math.Tau * lead - error);
            }
        }

        return new(array.Count, weights);
    }

    private static UInt128 Fingerprint(CellSite site)
    {
        var (array, hardware, sector) = (site.Array, site.Hardware, site.Sector);
        List<double> facts =
        [
            site.HeightM, site.TiltDeg, site.BeamCount, site.Propagation.UserHeightM,
            sector.WidthDeg, sector.InnerRadiusM, sector.OuterRadiusM,
            hardware.PhaseBits ?? -1, hardware.GainStepDb ?? -1, hardware.GainRangeDb ?? -1, hardware.PhaseOnly ? 1 : 0,
            array.Count, hardware.FailedElements.Count, hardware.Calibration.Count, site.QuietDirections.Count,
        ];
        foreach (var element in array.Elements)
            facts.AddRange(element.X, element.Y, element.Z, element.Facing.AzimuthDeg, element.Facing.ElevationDeg);
        foreach (var failed in hardware.FailedElements)
            facts.Add(failed);
        foreach (var response in hardware.Calibration)
            facts.AddRange(response.Real, response.Imaginary);
        foreach (var quiet in site.QuietDirections)
            facts.AddRange(quiet.Direction.AzimuthDeg, quiet.Direction.ElevationDeg, quiet.MaxGainDb);

        // The pattern shapes the design only where elements face different ways.
        if (array.Elements.Any(element => element.Facing != array.Elements[0].Facing))
            facts.AddRange(Enumerable.Range(0, 360).Select(step => array.Pattern.GainDbi(new(step, step % 30 - 20))));
        return BitConverter.ToUInt128(SHA256.HashData(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(facts))));
    }
}
