using System.Numerics;

namespace BeamCluster.Beamforming;

internal enum Precision
{
    Single,
    Double,
}

/// <summary>When an ascent ends.</summary>
/// <param name="Tolerance">The rise per iteration under which it has converged: a share of the rate objective, or of users' throughput.</param>
/// <param name="MaxIterations">The most iterations.</param>
/// <param name="Noise">The noise power to climb under; 1 is the true objective.</param>
internal readonly record struct ClimbLimits(double Tolerance, int MaxIterations, double Noise = 1);

/// <summary>Where an ascent ended.</summary>
/// <param name="Value">The objective there.</param>
/// <param name="StopReason">Why.</param>
/// <param name="Stalled">Rounding hid any further rise.</param>
internal readonly record struct Summit(double Value, StopReason StopReason, bool Stalled);

/// <summary>
/// The objective of a set of <see cref="Links"/>, ready to be evaluated and climbed by one thread. Weights are listed column
/// after column. Nothing here allocates after construction.
/// </summary>
internal abstract class Landscape : IDisposable
{
    /// <summary>How often the objective has been computed.</summary>
    public long Evaluations { get; protected set; }

    protected Arena Arena { get; } = new();

    public static Landscape Create(Links links, Precision precision, int? vectorBits = null) => precision == Precision.Single
        ? VectorWidth.Create<float, Landscape>(new Factory(links), vectorBits)
        : VectorWidth.Create<double, Landscape>(new Factory(links), vectorBits);

    /// <summary>The objective of any weights, and its gradient 2 df/dW* unless that span is empty.</summary>
    public abstract double Evaluate(ReadOnlySpan<Complex> weights, Span<Complex> gradient = default, double noise = 1);

    /// <summary>A link's rate in nats at the last evaluation.</summary>
    public abstract double RateOf(int link);

    /// <summary>
    /// Adds a change for each column to one antenna of the weights that were last evaluated without a gradient, and gives
    /// the new objective. Changes add up.
    /// </summary>
    public abstract double ChangeAntenna(int antenna, ReadOnlySpan<Complex> changes);

    /// <summary>Takes back the last change.</summary>
    public abstract void UndoChange();

    /// <summary>Sets each column to the sum of its own links' signatures, each times its SNR's root and its factor.</summary>
    public abstract void Compose(ReadOnlySpan<Complex> linkFactors, Span<Complex> weights);

    /// <summary>
    /// Climbs by L-BFGS from the weights, scaled onto the power limit where they exceed it, and leaves feasible ones in their
    /// place. A column of zeros stays zero.
    /// </summary>
    public abstract Summit Climb(Span<Complex> weights, ClimbLimits limits, StopSignal stop);

    public void Dispose() => Arena.Dispose();

    private sealed class Factory(Links links) : IWideFactory<Landscape>
    {
        public Landscape Create<TWide, T>()
            where TWide : unmanaged, IWide<TWide, T>
            where T : unmanaged, IFloatingPointIeee754<T> => new WideLandscape<TWide, T>(links);
    }
}
