using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>Weights to climb from.</summary>
internal sealed class StartingPoints
{
    private readonly Links links;
    private readonly Landscape landscape;
    private readonly double[] sizes;
    private readonly Complex[] factors;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StartingPoints(Links links, Landscape landscape)
    {
        (this.links, this.landscape) = (links, landscape);
        sizes = new double[links.FirstCeiling];
        factors = new Complex[sizes.Length];
        Span<double> beamWeights = stackalloc double[links.Columns];
        for (int group = 0, i = 0; group < links.Groups.Length; i = links.Groups[group++].End)
        {
            if (links.Points[i].SignalTo > links.Points[i].SignalFrom)
                beamWeights[links.Points[i].SignalFrom] += links.Groups[group].Weight;
        }

        for (int group = 0, i = 0; group < links.Groups.Length; group++)
        {
            for (; i < links.Groups[group].End; i++)
            {
                var link = links.Points[i];
                if (link.SignalTo > link.SignalFrom)
                    sizes[i] = 10 * link.Weight * Math.Sqrt(links.Groups[group].Weight / beamWeights[link.SignalFrom] / link.Snr);
            }
        }
    }

    /// <summary>The weights with every beam that serves nobody switched off.</summary>
    public static BeamWeights OnlyServingBeams(Links links, BeamWeights weights)
    {
        var values = weights.Values.ToArray();
        for (var beam = 0; beam < links.Columns; beam++)
        {
            if (!Array.Exists(links.Points, link => link.SignalFrom == beam && link.SignalTo == beam + 1))
                values.AsSpan(beam * weights.AntennaCount, weights.AntennaCount).Clear();
        }

        return new(weights.AntennaCount, values);
    }

    /// <summary>Gives each beam that has any power an equal share of the array's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ShareOutPower(Span<Complex> weights, int antennas)
    {
        for (var from = 0; from < weights.Length; from += antennas)
        {
            var beam = weights.Slice(from, antennas);
            var scale = Math.Sqrt(antennas / (Power(beam) + 1e-300) / weights.Length);
            foreach (ref var weight in beam)
                weight = new(weight.Real * scale, weight.Imaginary * scale);
        }
    }

    /// <summary>A matched beam for each hotspot, sized by its share and given a random phase, at full power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fresh(ref SeededRandom random, Span<Complex> weights)
    {
        for (int group = 0, i = 0; group < links.Groups.Length; group++)
        {
            var phasor = random.NextPhasor();
            for (; i < links.Groups[group].End; i++)
                factors[i] = phasor * sizes[i];
        }

        landscape.Compose(factors, weights);
    }

    /// <summary>Earlier weights, made fit to climb from: a beam of zeros has no gradient, so one that is needed again starts afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Resume(BeamWeights earlier, ref SeededRandom random, Span<Complex> weights)
    {
        var antennas = earlier.AntennaCount;
        Fresh(ref random, weights);
        ShareOutPower(weights, antennas);
        for (var beam = 0; beam < links.Columns; beam++)
        {
            var column = weights.Slice(beam * antennas, antennas);
            if (Power(column) > 0 && Power(earlier.Beam(beam)) > 1e-12)
                earlier.Beam(beam).CopyTo(column);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Power(ReadOnlySpan<Complex> beam)
    {
        var power = 0.0;
        foreach (var weight in beam)
            power += weight.Real * weight.Real + weight.Imaginary * weight.Imaginary;
        return power;
    }
}
