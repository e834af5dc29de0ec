using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// A beam must keep nulls towards the users of other beams, so at high power the objective curves thousands of times more
/// sharply along their signatures than along anything else. This undoes that for each beam with
/// T = (I + sum_k stiffness_k a_k a_k^H)^-1, held as I - U U^H. Signatures overlap so much that U needs few columns.
/// </summary>
internal sealed unsafe class NullPreconditioner<TWide, T>
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int HighestRank = 192;
    private const double NegligibleStiffness = 2;

    private readonly int antennas, blocks, columns, mostRank;
    private readonly PackedMatrix<TWide, T>[] toModes, fromModes;
    private readonly TWide* modes, correction;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public NullPreconditioner(UtilityKernel<TWide, T> kernel, Links links, Stiffness stiffness, Arena arena)
    {
        (antennas, columns) = (links.Array.Count, links.Columns);
        blocks = PackedMatrix<TWide, T>.Blocks(antennas);
        mostRank = Math.Min(Math.Min(antennas, links.Points.Length), HighestRank);
        toModes = new PackedMatrix<TWide, T>[columns];
        fromModes = new PackedMatrix<TWide, T>[columns];
        modes = arena.Take<TWide>(2 * PackedMatrix<TWide, T>.Blocks(mostRank));
        correction = arena.Take<TWide>(2 * blocks);

        using var scratch = new Arena();
        var linkStiffness = scratch.Take<TWide>(kernel.LinkBlocks);
        var factors = scratch.Take<TWide>(2 * blocks * mostRank);
        for (var column = 0; column < columns; column++)
        {
            for (var i = 0; i < links.Points.Length; i++)
                ((T*)linkStiffness)[i] = UtilityKernel<TWide, T>.Number(stiffness.Of(i, column));
            Invert(column, factors, Factorize(kernel, linkStiffness, factors, scratch), arena);
        }
    }

    /// <summary>Multiplies every column by its T, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(TWide* weights)
    {
        for (var column = 0; column < columns; column++, weights += 2 * blocks)
        {
            toModes[column].Multiply(weights, modes, 1);
            fromModes[column].Multiply(modes, correction, 1);
            for (var i = 0; i < 2 * blocks; i++)
                weights[i] -= correction[i];
        }
    }

    /// <summary>Pivoted Cholesky: the sum is about F F^H. It is never formed; the kernel gives one column at a time. Returns the rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Factorize(UtilityKernel<TWide, T> kernel, TWide* linkStiffness, TWide* factors, Arena scratch)
    {
        var stride = blocks * TWide.Count;
        var remaining = scratch.Take<TWide>(blocks);
        kernel.GramDiagonal(linkStiffness, remaining);
        for (var rank = 0; rank < mostRank; rank++)
        {
            var (pivot, trace) = (0, T.Zero);
            for (var m = 0; m < antennas; m++)
                (pivot, trace) = (((T*)remaining)[m] > ((T*)remaining)[pivot] ? m : pivot, trace + ((T*)remaining)[m]);
            if (!(UtilityKernel<TWide, T>.Double(trace) > NegligibleStiffness))
                return rank;

            var factor = factors + 2 * blocks * rank;
            kernel.GramColumn(linkStiffness, pivot, factor);
            for (var earlier = factors; earlier < factor; earlier += 2 * blocks)
                AddMultiple(factor, earlier, -((T*)earlier)[pivot], ((T*)earlier)[stride + pivot]);
            Scale(factor, T.One / T.Sqrt(((T*)remaining)[pivot]));
            for (var i = 0; i < blocks; i++)
                remaining[i] = TWide.Max(remaining[i] - factor[i] * factor[i] - factor[blocks + i] * factor[blocks + i], default);
        }

        return mostRank;
    }

    /// <summary>Sherman-Morrison, one factor at a time: u = T f / sqrt(1 + f^H T f).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert(int column, TWide* factors, int rank, Arena arena)
    {
        var stride = blocks * TWide.Count;
        var (to, from) = (toModes[column], fromModes[column]) = (new(arena, rank, antennas), new(arena, antennas, rank));
        for (var mode = 0; mode < rank; mode++)
        {
            var factor = factors + 2 * blocks * mode;
            to.Multiply(factor, modes, 1);
            from.Multiply(modes, correction, 1);
            for (var i = 0; i < 2 * blocks; i++)
                correction[i] = factor[i] - correction[i];
            Scale(correction, T.One / T.Sqrt(T.One + T.Abs(CurvatureHistory<TWide, T>.Dot(factor, correction, 2 * blocks))));
            for (var m = 0; m < antennas; m++)
            {
                T re = ((T*)correction)[m], im = ((T*)correction)[stride + m];
                to.Set(mode, m, re, -im);
                from.Set(m, mode, re, im);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddMultiple(TWide* sum, TWide* addend, T factorRe, T factorIm)
    {
        TWide re = TWide.All(factorRe), im = TWide.All(factorIm);
        for (var i = 0; i < blocks; i++)
        {
            sum[i] = TWide.MultiplyAdd(addend[i], re, sum[i]) - addend[blocks + i] * im;
            sum[blocks + i] = TWide.MultiplyAdd(addend[i], im, TWide.MultiplyAdd(addend[blocks + i], re, sum[blocks + i]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Scale(TWide* column, T factor)
    {
        for (var i = 0; i < 2 * blocks; i++)
            column[i] *= TWide.All(factor);
    }
}
