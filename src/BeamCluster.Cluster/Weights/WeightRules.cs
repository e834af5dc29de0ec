using System.Numerics;
using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>What weights must satisfy before a cell's radio can be sent them.</summary>
internal static class WeightRules
{
    private const double Tolerance = 1e-6;

    public static bool Fit(BeamWeights weights, CellSite site) => FirstBreach(weights, site) is null;

    public static Violation? FirstBreach(BeamWeights weights, CellSite site)
    {
        var count = site.Array.Count;
        if (weights.AntennaCount != count || weights.BeamCount != site.BeamCount)
            return new("beams", $"{weights.BeamCount} of {weights.AntennaCount} weights",
                $"the cell has {site.BeamCount} beams of {count} antennas");
        if (!weights.IsFeasible())
        {
            var worst = Enumerable.Range(0, count).MaxBy(weights.AntennaPower);
            return new(
                "beams", $"at power {InputRules.Describe(weights.AntennaPower(worst))} on antenna {worst}", $"the limit is 1/{count}");
        }

        var failed = site.Hardware.FailedElements.ToHashSet();
        for (var beam = 0; beam < weights.BeamCount; beam++)
        {
            for (var m = 0; m < count; m++)
            {
                var weight = weights[m, beam];
                if (weight != Complex.Zero && (failed.Contains(m) ? "that element has failed" : OffGrid(weight, site)) is { } rule)
                    return new($"beams[{beam}]", $"{InputRules.Describe(weight)} at antenna {m}", rule);
            }
        }

        return null;
    }

    /// <summary>The weights with the cell's failed elements at zero.</summary>
    public static BeamWeights WithoutFailed(BeamWeights weights, CellSite site)
    {
        var values = weights.Values.ToArray();
        foreach (var m in site.Hardware.FailedElements.Where(m => m < weights.AntennaCount))
        {
            for (var i = m; i < values.Length; i += weights.AntennaCount)
                values[i] = Complex.Zero;
        }

        return new(weights.AntennaCount, values);
    }

    private static string? OffGrid(Complex weight, CellSite site)
    {
        var hardware = site.Hardware;
        var attenuationDb = -20 * Math.Log10(weight.Magnitude * Math.Sqrt(site.Array.Count));
        if (hardware.PhaseBits is { } bits && !IsWhole(weight.Phase / Math.Tau * (1 << bits)))
            return $"its phase must be one of the hardware's {1 << bits} steps";
        if (hardware.GainStepDb is { } step && !IsWhole(attenuationDb / step))
            return $"its attenuation must be a multiple of {InputRules.Describe(step)} dB";
        if (attenuationDb > hardware.GainRangeDb + Tolerance)
            return $"its attenuation must be at most {InputRules.Describe(hardware.GainRangeDb)} dB";
        if (hardware.PhaseOnly && Math.Abs(attenuationDb - 10 * Math.Log10(site.BeamCount)) > Tolerance)
            return "a phase-only array has every magnitude at 1/sqrt(antennas * beams)";
        return null;

        static bool IsWhole(double steps) => Math.Abs(steps - Math.Round(steps)) <= Tolerance;
    }
}
