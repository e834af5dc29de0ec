using System.Numerics;
using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Weights to and from the API's beams.</summary>
internal static class BeamMessages
{
    /// <summary>The beams with their hardware codes, and the azimuths that each serves if those are given.</summary>
    public static V1.Beam[] ToMessages(
        this BeamWeights weights, Hardware hardware, IReadOnlyList<(double FromDeg, double ToDeg)?>? ranges = null)
    {
        var beams = new V1.Beam[weights.BeamCount];
        for (var s = 0; s < beams.Length; s++)
        {
            var beam = beams[s] =
                new() { PhaseCodes = { hardware.PhaseCodes(weights, s) }, GainCodes = { hardware.GainCodes(weights, s) } };
            beam.Re.Capacity = beam.Im.Capacity = weights.AntennaCount;
            foreach (var weight in weights.Beam(s))
            {
                beam.Re.Add(weight.Real);
                beam.Im.Add(weight.Imaginary);
            }

            if (ranges?[s] is { } range)
                (beam.AzimuthFromDeg, beam.AzimuthToDeg) = range;
        }

        return beams;
    }

    /// <summary>The weights, which are finite but need not be feasible.</summary>
    /// <exception cref="InvalidInputException">There are no beams, their lengths differ, or a weight is not finite.</exception>
    public static BeamWeights ToModel(this IReadOnlyList<V1.Beam> beams)
    {
        var rules = new InputRules();
        rules.Require(beams.Count is >= 1 and <= Limits.MaxBeams, "beams", $"{beams.Count} entries", $"must have 1 to {Limits.MaxBeams}");
        rules.ThrowIfBroken();
        var count = beams[0].Re.Count;
        rules.Require(count is >= 1 and <= Limits.MaxAntennas, "beams[0].re", $"{count} entries", $"must have 1 to {Limits.MaxAntennas}");
        for (var s = 0; s < beams.Count; s++)
        {
            CheckPart(rules.Within("beams", s), "re", beams[s].Re, count);
            CheckPart(rules.Within("beams", s), "im", beams[s].Im, count);
        }

        rules.ThrowIfBroken();
        return new(count, [.. beams.SelectMany(beam => beam.Re.Zip(beam.Im, (re, im) => new Complex(re, im)))]);
    }

    public static (double FromDeg, double ToDeg)?[] AzimuthRanges(this IEnumerable<V1.Beam> beams) =>
        [.. beams.Select(beam =>
            beam.HasAzimuthFromDeg && beam.HasAzimuthToDeg ? (beam.AzimuthFromDeg, beam.AzimuthToDeg) : ((double, double)?)null)];

    private static void CheckPart(InputRules rules, string field, IReadOnlyList<double> values, int count)
    {
        if (values.Count != count)
            rules.Require(false, field, $"{values.Count} entries", $"must have {count}, as beams[0].re has");
        for (var m = 0; m < values.Count; m++)
        {
            if (!double.IsFinite(values[m]))
                rules.Within(field, m).Finite("", values[m]);
        }
    }
}
