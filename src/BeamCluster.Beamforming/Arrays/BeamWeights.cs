using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>The matrix W: a complex weight for each antenna and beam. Immutable.</summary>
public sealed class BeamWeights
{
    private readonly Complex[] values;

    /// <summary>Copies weights that are listed beam after beam, each in element order.</summary>
    public BeamWeights(int antennaCount, ReadOnlySpan<Complex> values)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(antennaCount);
        if (values.IsEmpty || values.Length % antennaCount != 0)
            throw new ArgumentException($"{values.Length} weights are not whole beams of {antennaCount} antennas.", nameof(values));
        AntennaCount = antennaCount;
        this.values = values.ToArray();
    }

    /// <summary>M.</summary>
    public int AntennaCount { get; }

    /// <summary>L.</summary>
    public int BeamCount => values.Length / AntennaCount;

    /// <summary>All weights, beam after beam.</summary>
    internal ReadOnlySpan<Complex> Values => values;

    /// <summary>One weight.</summary>
    public Complex this[int antenna, int beam] => Beam(beam)[antenna];

    /// <summary>One beam's weights, in element order.</summary>
    public ReadOnlySpan<Complex> Beam(int beam) => values.AsSpan(beam * AntennaCount, AntennaCount);

    /// <summary>An antenna's power over all beams, as a share of the array's. The limit is 1 / M.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AntennaPower(int antenna)
    {
        var power = 0.0;
        for (var i = antenna; i < values.Length; i += AntennaCount)
            power += values[i].Real * values[i].Real + values[i].Imaginary * values[i].Imaginary;
        return power;
    }

    /// <summary>Whether every weight is finite and every antenna within its limit, to a relative 1e-9.</summary>
    public bool IsFeasible()
    {
        for (var m = 0; m < AntennaCount; m++)
        {
            if (!(AntennaPower(m) * AntennaCount <= 1 + 1e-9))
                return false;
        }

        return true;
    }

    /// <summary>A beam's array gain |h^H w|^2 towards a signature: M at most, and 1 for one element at full power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gain(ReadOnlySpan<Complex> signature, int beam)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(signature.Length, AntennaCount);
        var weights = Beam(beam);
        double re = 0, im = 0;
        for (var m = 0; m < weights.Length; m++)
        {
            re += signature[m].Real * weights[m].Real + signature[m].Imaginary * weights[m].Imaginary;
            im += signature[m].Real * weights[m].Imaginary - signature[m].Imaginary * weights[m].Real;
        }

        return re * re + im * im;
    }

    /// <summary>The nearest feasible weights: an antenna over its limit is scaled down onto it, and the others stay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BeamWeights Project()
    {
        var projected = new BeamWeights(AntennaCount, values);
        for (var m = 0; m < AntennaCount; m++)
        {
            var load = AntennaPower(m) * AntennaCount;
            for (var i = m; load > 1 && i < values.Length; i += AntennaCount)
                projected.values[i] /= Math.Sqrt(load);
        }

        return projected;
    }
}
