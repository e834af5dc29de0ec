using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// Makes the power limit hold by construction. A point has the columns of the weights and one spare real column; each
/// antenna's row of it is scaled onto the sphere of radius 1 / sqrt(M), and the spare soaks up power that is better not sent.
/// A phase-only array has a circle for each weight instead, and no spare.
/// </summary>
internal sealed unsafe class PowerSpheres<TWide, T> : ITerrain<TWide, T>
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // An antenna at exactly full power has no gradient towards less, so every ascent starts with this share of power spare.
    private const double LeastSparePower = 1e-4;

    private readonly UtilityKernel<TWide, T> kernel;
    private readonly int blocks, columns, spheres, partsPerSphere;
    private readonly T inverseRadiusSquared;
    private readonly TWide* scales, scaled, byScaled;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PowerSpheres(UtilityKernel<TWide, T> kernel, Links links, Arena arena)
    {
        this.kernel = kernel;
        (blocks, columns) = (PackedMatrix<TWide, T>.Blocks(links.Array.Count), links.Columns);
        (spheres, partsPerSphere) = links.Hardware.PhaseOnly ? (columns, 2) : (1, 2 * columns + 1);
        inverseRadiusSquared = UtilityKernel<TWide, T>.Number(links.Array.Count * spheres);
        scales = arena.Take<TWide>(spheres * blocks);
        scaled = arena.Take<TWide>(Length);
        byScaled = arena.Take<TWide>(Length);
    }

    public int Length => spheres * partsPerSphere * blocks;

    public int RevisionPeriod => int.MaxValue;

    public NullPreconditioner<TWide, T>? Preconditioner => null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(TWide* point, TWide* gradient)
    {
        ToWeights(point, scaled);
        var value = kernel.Evaluate(scaled, byScaled);
        PullBack(scaled, byScaled, gradient);
        return value;
    }

    public void Revise()
    {
    }

    /// <summary>Turns weights into a point on the spheres, in place. They need room for the spare column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToPoint(TWide* weights)
    {
        var spare = weights + 2 * columns * blocks;
        var limit = TWide.All(T.One / inverseRadiusSquared);
        for (var block = 0; block < blocks; block++)
        {
            TWide used = default;
            for (var part = weights + block; part < spare; part += blocks)
                used = TWide.MultiplyAdd(*part, *part, used);
            spare[block] = TWide.Sqrt(TWide.Max(limit - used, used * TWide.All(UtilityKernel<TWide, T>.Number(LeastSparePower))));
        }

        ToWeights(weights, weights);
    }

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
    private void PullBack(TWide* weights, TWide* byWeights, TWide* byPoint)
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
