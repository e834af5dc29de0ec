using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>A weight as the radio sets it.</summary>
/// <param name="Turns">Its phase, in full turns.</param>
/// <param name="AttenuationDb">Below the antenna's full power. Infinite for a weight that is off.</param>
internal readonly record struct Setting(double Turns, double AttenuationDb)
{
    /// <summary>Its share of the antenna's power limit.</summary>
    public double Power { get; } = Math.Exp(AttenuationDb * (-Math.Log(10) / 10));

    public bool IsOff => double.IsInfinity(AttenuationDb);
}

/// <summary>The weights that a radio can set.</summary>
internal sealed class WeightGrid(Hardware hardware, int antennas, int beams)
{
    // Stands in for a range that the radio does not state; a weight this weak is as good as off.
    private const double UnstatedRangeDb = 120;

    private readonly double fullScale = 1 / Math.Sqrt(antennas);

    /// <summary>In turns, or 0 where phases are continuous.</summary>
    public double PhaseStep { get; } = hardware.PhaseBits is { } bits ? 1.0 / (1 << bits) : 0;

    /// <summary>Or 0 where gains are continuous.</summary>
    public double GainStepDb { get; } = hardware.GainStepDb ?? 0;

    public bool HasGainControl => !hardware.PhaseOnly;

    private double DeepestDb { get; } = hardware.GainStepDb is { } step
        ? Math.Floor((hardware.GainRangeDb ?? UnstatedRangeDb) / step + 1e-9) * step
        : hardware.GainRangeDb ?? UnstatedRangeDb;

    /// <summary>The nearest settings within the power limit, antenna after antenna. Failed elements and empty beams are off.</summary>
    public Setting[] Round(BeamWeights weights)
    {
        var settings = new Setting[antennas * beams];
        for (var beam = 0; beam < beams; beam++)
        {
            var powered = weights.Beam(beam).ContainsAnyExcept(Complex.Zero);
            for (var m = 0; m < antennas; m++)
            {
                var weight = weights[m, beam];
                settings[m * beams + beam] = powered && !hardware.FailedElements.Contains(m)
                    ? Nearest(weight.Phase / Math.Tau, -20 * Math.Log10(weight.Magnitude / fullScale))
                    : new(0, double.PositiveInfinity);
            }
        }

        for (var m = 0; m < antennas; m++)
            MeetLimit(settings.AsSpan(m * beams, beams), keep: -1);
        return settings;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Setting Nearest(double turns, double attenuationDb) => new(
        PhaseStep > 0 ? Math.Round(turns / PhaseStep) * PhaseStep : turns,
        hardware.PhaseOnly ? 10 * Math.Log10(beams)
        : Math.Clamp(GainStepDb > 0 ? Math.Round(attenuationDb / GainStepDb) * GainStepDb : attenuationDb, 0, DeepestDb));

    /// <summary>Turns an antenna's strongest weights down until it is within its limit. False if only <paramref name="keep"/> is left to turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MeetLimit(Span<Setting> antenna, int keep)
    {
        while (true)
        {
            var (load, strongest) = (0.0, -1);
            for (var beam = 0; beam < antenna.Length; beam++)
            {
                load += antenna[beam].Power;
                if (beam != keep && antenna[beam].AttenuationDb < DeepestDb && (strongest < 0 || antenna[beam].Power > antenna[strongest].Power))
                    strongest = beam;
            }

            if (load <= 1 + 1e-12 || strongest < 0)
                return load <= 1 + 1e-12;
            var stepDb = GainStepDb > 0 ? GainStepDb : 1e-9 - 10 * Math.Log10(Math.Max(1 - (load - 1) / antenna[strongest].Power, 0.5));
            antenna[strongest] = Nearest(antenna[strongest].Turns, antenna[strongest].AttenuationDb + stepDb);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Weight(Setting setting)
    {
        if (setting.IsOff)
            return Complex.Zero;
        var (sin, cos) = double.SinCosPi(2 * setting.Turns);
        var magnitude = fullScale * Math.Sqrt(setting.Power);
        return new(magnitude * cos, magnitude * sin);
    }

    public BeamWeights Weights(ReadOnlySpan<Setting> settings)
    {
        var values = new Complex[settings.Length];
        for (var i = 0; i < settings.Length; i++)
            values[i % beams * antennas + i / beams] = Weight(settings[i]);
        return new(antennas, values);
    }
}
