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
/// <param name="Memory">The steps that L-BFGS remembers. More pays off only on long ascents.</param>
internal readonly record struct ClimbLimits(double Tolerance, int MaxIterations, int Memory = ClimbLimits.MostMemory)
{
    public const int MostMemory = 8;
}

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
    public abstract long Evaluations { get; }

    /// <summary>The threads that share each matrix product. More than one pays only for very large ones.</summary>
    public abstract int Threads { get; set; }

    /// <summary>The memory that it holds.</summary>
    public long Bytes => Arena.TakenBytes;

    protected Arena Arena { get; } = new();

    public static Landscape Create(Links links, Precision precision, int? vectorBits = null) => precision == Precision.Single
        ? VectorWidth.Create<float, Landscape>(new Factory(links), vectorBits)
        : VectorWidth.Create<double, Landscape>(new Factory(links), vectorBits);

    /// <summary>The objective of any weights, and its gradient 2 df/dW* unless that span is empty.</summary>
    public abstract double Evaluate(ReadOnlySpan<Complex> weights, Span<Complex> gradient = default);

    /// <summary>A link's rate in nats at the last evaluation.</summary>
    public abstract double RateOf(int link);

    /// <summary>
    /// Adds a change for each column to one antenna of the weights that were last evaluated without a gradient, and gives
    /// the new objective. Changes add up.
    /// </summary>
    public abstract double ChangeAntenna(int antenna, ReadOnlySpan<Complex> changes);

    /// <summary>Takes back the last change.</summary>
    public abstract void UndoChange();

    /// <summary>Multiplies each group's weight in the objective by a factor, until the next call. No factors restore the true objective.</summary>
    public abstract void Emphasize(ReadOnlySpan<double> groupFactors);

    /// <summary>Sets each column to the sum of its own links' signatures, each times its SNR's root and its factor.</summary>
    public abstract void Compose(ReadOnlySpan<Complex> linkFactors, Span<Complex> weights);

    /// <summary>
    /// Climbs by L-BFGS from the weights, scaled onto the power limit where they exceed it, and leaves feasible ones in their
    /// place. A column of zeros stays zero.
    /// </summary>
    public abstract Summit Climb(Span<Complex> weights, ClimbLimits limits, StopSignal stop);

    /// <summary>
    /// Climbs with power priced instead of limited. It nears a summit with deep nulls in far fewer iterations, but the weights
    /// end slightly off the limit, so <see cref="Climb"/> must follow.
    /// </summary>
    /// <param name="weights">The start, and then the end.</param>
    /// <param name="prices">One for each weight: zeros at first, then as the last call for these weights left them.</param>
    /// <param name="limits">When to end.</param>
    /// <param name="stop">When to end early.</param>
    public abstract Summit ClimbPriced(Span<Complex> weights, Span<double> prices, ClimbLimits limits, StopSignal stop);

    /// <summary>Takes out of each column most of what would disturb links that it does not serve: regularized zero-forcing.</summary>
    public abstract void SteerNulls(Span<Complex> weights);

    public void Dispose() => Arena.Dispose();

    private sealed class Factory(Links links) : IWideFactory<Landscape>
    {
        public Landscape Create<TWide, T>()
            where TWide : unmanaged, IWide<TWide, T>
            where T : unmanaged, IFloatingPointIeee754<T> => new WideLandscape<TWide, T>(links);
    }
}
