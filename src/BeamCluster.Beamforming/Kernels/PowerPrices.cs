using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// Charges for power instead of forbidding too much of it: an augmented Lagrangian. On the power spheres a null is a narrow,
/// curved valley that allows only tiny steps. Here it is a flat subspace, which <see cref="NullPreconditioner{TWide, T}"/>
/// can follow, at the cost of weights that meet the limit only in the end.
/// </summary>
internal sealed unsafe class PowerPrices<TWide, T> : ITerrain<TWide, T>
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Steeper meets the limit sooner, but brings the narrow valleys back.
    private const double RelativeSteepness = 8;

    private readonly UtilityKernel<TWide, T> kernel;
    private readonly int antennas, blocks, limits, partsPerLimit;
    private readonly double typicalPrice, steepness;
    private readonly T lowestPrice;
    private readonly TWide* prices, marginalPrices, exists;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PowerPrices(UtilityKernel<TWide, T> kernel, Links links, Arena arena)
    {
        this.kernel = kernel;
        var stiffness = new Stiffness(links);
        Preconditioner = new(kernel, links, stiffness, arena);
        antennas = links.Array.Count;
        blocks = PackedMatrix<TWide, T>.Blocks(antennas);

        // A phase-only weight must be exactly at its own limit, so it may also be paid to use power.
        (limits, partsPerLimit, lowestPrice) = links.Hardware.PhaseOnly ? (links.Columns, 2, T.NegativeInfinity) : (1, 2 * links.Columns, T.Zero);
        (typicalPrice, steepness) = (stiffness.Price, RelativeSteepness * stiffness.Price);
        prices = arena.Take<TWide>(limits * blocks);
        marginalPrices = arena.Take<TWide>(limits * blocks);
        exists = arena.Take<TWide>(blocks);
        new Span<T>(exists, antennas).Fill(T.One);
    }

    public int Length => limits * partsPerLimit * blocks;

    public int RevisionPeriod => 10;

    public NullPreconditioner<TWide, T> Preconditioner { get; }

    /// <summary>Prices are kept between ascents as their excess over the typical one, so zeros start afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<double> saved)
    {
        for (var limit = 0; limit < limits; limit++)
        {
            for (var m = 0; m < antennas; m++)
                ((T*)(prices + limit * blocks))[m] = UtilityKernel<TWide, T>.Number(typicalPrice + saved[limit * antennas + m]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Save(Span<double> saved)
    {
        for (var limit = 0; limit < limits; limit++)
        {
            for (var m = 0; m < antennas; m++)
                saved[limit * antennas + m] = UtilityKernel<TWide, T>.Double(((T*)(prices + limit * blocks))[m]) - typicalPrice;
        }
    }

    /// <summary>Adopts what power cost at the margin in the last charge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Revise()
    {
        for (var i = 0; i < limits * blocks; i++)
            prices[i] = marginalPrices[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(TWide* point, TWide* gradient) => kernel.Evaluate(point, gradient) - Charge(point, gradient);

    /// <summary>Returns the charge, and takes its gradient off the objective's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Charge(TWide* weights, TWide* gradient)
    {
        var span = partsPerLimit * blocks;
        TWide perPower = TWide.All(UtilityKernel<TWide, T>.Number(antennas * limits)), slope = TWide.All(UtilityKernel<TWide, T>.Number(steepness));
        TWide inverseSlope = TWide.All(UtilityKernel<TWide, T>.Number(1 / steepness)), charge = default;
        for (var limit = 0; limit < limits; limit++, weights += span, gradient += span)
        {
            for (var block = 0; block < blocks; block++)
            {
                TWide power = default;
                for (var i = block; i < span; i += blocks)
                    power = TWide.MultiplyAdd(weights[i], weights[i], power);
                var price = prices[limit * blocks + block];
                var marginal = TWide.Max(TWide.MultiplyAdd(slope, power * perPower - exists[block], price), TWide.All(lowestPrice));
                marginalPrices[limit * blocks + block] = marginal;
                charge = TWide.MultiplyAdd((marginal - price) * inverseSlope, marginal + price, charge);
                var pull = default(TWide) - (marginal + marginal);
                for (var i = block; i < span; i += blocks)
                    gradient[i] = TWide.MultiplyAdd(pull, weights[i], gradient[i]);
            }
        }

        return UtilityKernel<TWide, T>.Double(TWide.Sum(charge)) / (2 * antennas * limits);
    }
}
