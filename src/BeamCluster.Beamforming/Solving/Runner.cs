using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>One start on its way up.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveOptimization)]
internal sealed class Runner(Links links, SeededRandom random)
{
    public SeededRandom Random { get; } = random;

    /// <summary>Whether it first climbs a while with the hotspots weighted at random.</summary>
    public bool IsSlanted { get; init; }

    /// <summary>Weights to start from, in place of random ones.</summary>
    public BeamWeights? Earlier { get; init; }

    public Complex[] Weights { get; } = new Complex[links.Array.Count * links.Columns];

    /// <summary>Null until it has started.</summary>
    public double[]? Prices { get; set; }

    public Summit Summit { get; set; } = new(double.NegativeInfinity, StopReason.IterationLimit, false);
}
