using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>The objective together with one way to honour the power limit: what <see cref="Ascent{TWide, T}"/> climbs.</summary>
internal unsafe interface ITerrain<TWide, T>
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The registers in a point.</summary>
    int Length { get; }

    /// <summary>Iterations between calls of <see cref="Revise"/>.</summary>
    int RevisionPeriod { get; }

    /// <summary>Or null where there is none.</summary>
    NullPreconditioner<TWide, T>? Preconditioner { get; }

    double Evaluate(TWide* point, TWide* gradient);

    /// <summary>Lets the terrain shift a little, from what it saw at the last evaluation.</summary>
    void Revise();
}
