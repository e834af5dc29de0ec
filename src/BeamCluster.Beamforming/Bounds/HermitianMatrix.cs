using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// A sum of outer products, and a test of whether a diagonal matrix lies above it. The test is a Cholesky factorization:
/// a full eigen-decomposition would take longer than the whole ascent, and minutes at 1,024 antennas.
/// </summary>
internal sealed class HermitianMatrix(int size)
{
    // Vectors are added a few at a time, so that they stay in the cache.
    private const int Batch = 64;

    private readonly Rows sum = new(size, size), factor = new(size, size), pending = new(size, Batch);
    private int pendingCount;

    /// <summary>Adds scale^2 v v^H.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<Complex> vector, double scale)
    {
        for (var m = 0; m < size; m++)
            pending[m, pendingCount] = vector[m] * scale;
        if (++pendingCount == Batch)
            Flush();
    }

    /// <summary>Whether diag(diagonal) + shift * I - this is positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsBelow(ReadOnlySpan<double> diagonal, double shift)
    {
        Flush();
        for (var m = 0; m < size; m++)
        {
            for (var n = 0; n < m; n++)
                factor[m, n] = (sum[m, n] + factor.Inner(m, n, n)) * (-1 / factor[n, n].Real);
            var pivot = diagonal[m] + shift - sum[m, m].Real - factor.Inner(m, m, m).Real;
            if (!(pivot > 0))
                return false;
            factor[m, m] = Math.Sqrt(pivot);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Flush()
    {
        for (var m = 0; m < size && pendingCount > 0; m++)
        {
            for (var n = 0; n <= m; n++)
                sum[m, n] += pending.Inner(m, n, pendingCount);
        }

        pendingCount = 0;
    }

    private sealed class Rows(int rows, int columns)
    {
        private readonly double[] re = new double[rows * columns], im = new double[rows * columns];

        public Complex this[int row, int column]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => new(re[row * columns + column], im[row * columns + column]);
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            set => (re[row * columns + column], im[row * columns + column]) = (value.Real, value.Imaginary);
        }

        /// <summary>The sum over the first columns of one row times the conjugate of another.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Complex Inner(int row, int other, int count)
        {
            var leftRe = Registers(re, row, count);
            var leftIm = Registers(im, row, count);
            var rightRe = Registers(re, other, count);
            var rightIm = Registers(im, other, count);
            Vector<double> real = default, imaginary = default;
            for (var i = 0; i < leftRe.Length; i++)
            {
                real += Vector.MultiplyAddEstimate(leftRe[i], rightRe[i], leftIm[i] * rightIm[i]);
                imaginary += Vector.MultiplyAddEstimate(leftIm[i], rightRe[i], -leftRe[i] * rightIm[i]);
            }

            var total = new Complex(Vector.Sum(real), Vector.Sum(imaginary));
            for (var column = leftRe.Length * Vector<double>.Count; column < count; column++)
                total += this[row, column] * Complex.Conjugate(this[other, column]);
            return total;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private ReadOnlySpan<Vector<double>> Registers(double[] parts, int row, int count) =>
            MemoryMarshal.Cast<double, Vector<double>>(parts.AsSpan(row * columns, count));
    }
}
