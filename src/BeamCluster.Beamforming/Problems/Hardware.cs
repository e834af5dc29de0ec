using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// What a radio can set. A weight is 10^(-n * GainStepDb / 20) / sqrt(M) * exp(j 2 pi k / 2^PhaseBits) for whole n and k.
/// Whatever is left out is continuous.
/// </summary>
public sealed record Hardware
{
    /// <summary>Any weight within the power limit.</summary>
    public static Hardware Ideal { get; } = new();

    /// <summary>The phase shifters' resolution.</summary>
    public int? PhaseBits { get; init; }

    /// <summary>The attenuators' step.</summary>
    public double? GainStepDb { get; init; }

    /// <summary>The greatest attenuation below an antenna's full power.</summary>
    public double? GainRangeDb { get; init; }

    /// <summary>Every magnitude is 1 / sqrt(M L).</summary>
    public bool PhaseOnly { get; init; }

    /// <summary>Antennas whose weights must be zero.</summary>
    public IReadOnlyList<int> FailedElements { get; init; } = [];

    /// <summary>Each antenna's response, or none. What radiates is it times the weight sent; the limit is on the weight sent.</summary>
    public IReadOnlyList<Complex> Calibration { get; init; } = [];

    /// <summary>Whether some weights within the power limit cannot be set.</summary>
    internal bool RestrictsWeights => PhaseBits is not null || GainStepDb is not null || GainRangeDb is not null || PhaseOnly;

    /// <summary>The k of each weight, or none when phases are continuous.</summary>
    public int[] PhaseCodes(BeamWeights weights, int beam)
    {
        if (PhaseBits is not { } bits)
            return [];
        return [.. weights.Beam(beam).ToArray().Select(weight => (int)Math.Round(weight.Phase / Math.Tau * (1 << bits)) & ((1 << bits) - 1))];
    }

    /// <summary>The n of each weight, with -1 for off, or none when gains are continuous.</summary>
    public int[] GainCodes(BeamWeights weights, int beam)
    {
        if (GainStepDb is not { } step)
            return [];
        var fullScale = 1 / Math.Sqrt(weights.AntennaCount);
        return [.. weights.Beam(beam).ToArray().Select(weight =>
            weight == Complex.Zero ? -1 : (int)Math.Round(-20 * Math.Log10(weight.Magnitude / fullScale) / step))];
    }

    /// <summary>Turns a signature into the one that the weights as sent see.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void ApplyTo(Span<Complex> signature)
    {
        for (var m = 0; m < Calibration.Count; m++)
            signature[m] *= Complex.Conjugate(Calibration[m]);
        for (var i = 0; i < FailedElements.Count; i++)
            signature[FailedElements[i]] = Complex.Zero;
    }
}
