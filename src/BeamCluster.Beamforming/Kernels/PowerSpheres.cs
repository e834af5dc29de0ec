using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// Makes the power limit hold by construction. A point has the columns of the weights and one spare real column; each
/// antenna's row of it is scaled onto the sphere of radius 1 / sqrt(M), and the spare soaks up power that is better not sent.
/// A phase-only array has a circle for each weight instead, and no spare.
/// </summary>
internal sealed unsafe class PowerSpheres<TWide, T>
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int blocks, spheres, partsPerSphere;
    private readonly T inverseRadiusSquared;
    private readonly TWide* scales;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PowerSpheres(int antennas, int columns, bool phaseOnly, Arena arena)
    {
        blocks = PackedMatrix<TWide, T>.Blocks(antennas);
        (spheres, partsPerSphere) = phaseOnly ? (columns, 2) : (1, 2 * columns + 1);
        inverseRadiusSquared = UtilityKernel<TWide, T>.Number(antennas * spheres);
        scales = arena.Take<TWide>(spheres * blocks);
    }

    /// <summary>The registers in a point.</summary>
    public int Length => spheres * partsPerSphere * blocks;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToWeights(TWide* point, TWide* weights)
    {
        var span = partsPerSphere * blocks;
        for (var sphere = 0; sphere < spheres; sphere++, point += span, weights += span)
        {
            for (var block = 0; block < blocks; block++)
            {
                // Not zero, so that padding and unused beams stay zero instead of NaN.
                var squares = TWide.All(UtilityKernel<TWide, T>.Number(1e-25));
                for (var i = block; i < span; i += blocks)
                    squares = TWide.MultiplyAdd(point[i], point[i], squares);
                var scale = TWide.All(T.One) / TWide.Sqrt(squares * TWide.All(inverseRadiusSquared));
                scales[sphere * blocks + block] = scale;
                for (var i = block; i < span; i += blocks)
                    weights[i] = point[i] * scale;
            }
        }
    }

    /// <summary>Turns a gradient by the weights that <see cref="ToWeights"/> last gave into the gradient by the point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PullBack(TWide* weights, TWide* byWeights, TWide* byPoint)
    {
        var span = partsPerSphere * blocks;
        for (var sphere = 0; sphere < spheres; sphere++, weights += span, byWeights += span, byPoint += span)
        {
            for (var block = 0; block < blocks; block++)
            {
                TWide radial = default;
                for (var i = block; i < span; i += blocks)
                    radial = TWide.MultiplyAdd(weights[i], byWeights[i], radial);
                radial *= TWide.All(-inverseRadiusSquared);
                var scale = scales[sphere * blocks + block];
                for (var i = block; i < span; i += blocks)
                    byPoint[i] = TWide.MultiplyAdd(weights[i], radial, byWeights[i]) * scale;
            }
        }
    }
}
