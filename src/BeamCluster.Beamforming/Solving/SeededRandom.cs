using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// SplitMix64. Unlike <see cref="Random"/> it costs nothing to seed, so each trial can have a stream of its own, and its
/// sequence cannot change with the runtime.
/// </summary>
internal struct SeededRandom(ulong seed, long stream)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;
    private const int PhaseBits = 10;

    private static readonly Complex[] Phasors =
        [.. Enumerable.Range(0, 1 << PhaseBits).Select(step => Complex.FromPolarCoordinates(1, Math.Tau * step / (1 << PhaseBits)))];

    private ulong state = Mix(Mix(seed + GoldenGamma) + (ulong)stream);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits() => Mix(state += GoldenGamma);

    /// <summary>Uniform from 0 to under 1.</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform from 0 to under the count.</summary>
    public int Next(int count) => (int)((NextBits() >> 32) * (ulong)count >> 32);

    /// <summary>One of 1,024 evenly spaced points of the unit circle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex NextPhasor() => Phasors[NextBits() >> (64 - PhaseBits)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
