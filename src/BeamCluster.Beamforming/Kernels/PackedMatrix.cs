using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// A complex matrix laid out for products with a few columns. Lanes run down the output, so no sum crosses lanes.
/// A column of n entries is its real parts, padded to whole registers, then its imaginary parts.
/// </summary>
internal readonly unsafe struct PackedMatrix<TWide, T>
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // For each register of outputs, for each input: the real parts, then the imaginary parts.
    private readonly TWide* panels;
    private readonly int outputBlocks;
    private readonly int inputs;
    private readonly int paddedInputs;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PackedMatrix(Arena arena, int outputs, int inputs)
    {
        outputBlocks = Blocks(outputs);
        this.inputs = inputs;
        paddedInputs = Blocks(inputs) * TWide.Count;
        panels = arena.Take<TWide>(2L * outputBlocks * inputs);
    }

    public int OutputBlocks => outputBlocks;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Blocks(int count) => (count + TWide.Count - 1) / TWide.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int output, int input, T re, T im)
    {
        var entry = (T*)(panels + 2 * ((long)((uint)output / (uint)TWide.Count) * inputs + input)) + (uint)output % (uint)TWide.Count;
        entry[0] = re;
        entry[TWide.Count] = im;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(TWide* input, TWide* output, int columns)
    {
        for (var block = 0; block < outputBlocks; block++)
            MultiplyBlock(block, input, output, columns);
    }

    /// <summary>One register of each output column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MultiplyBlock(int block, TWide* input, TWide* output, int columns)
    {
        var panel = panels + 2L * block * inputs;
        var column = 0;
        for (; column + 1 < columns; column += 2)
            MultiplyTwo(panel, (T*)input + 2 * column * paddedInputs, output + 2 * column * outputBlocks + block);
        if (column < columns)
            MultiplyOne(panel, (T*)input + 2 * column * paddedInputs, output + 2 * column * outputBlocks + block);
    }

    /// <summary>The product of the entries' squared magnitudes with a real column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplySquares(T* input, TWide* output)
    {
        var entry = panels;
        for (var block = 0; block < outputBlocks; block++)
        {
            TWide sum = default;
            for (var i = 0; i < inputs; i++, entry += 2)
                sum = TWide.MultiplyAdd(TWide.MultiplyAdd(entry[0], entry[0], entry[1] * entry[1]), TWide.All(input[i]), sum);
            output[block] = sum;
        }
    }

    /// <summary>What a product's column becomes when one of its inputs changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddInput(int input, T changeRe, T changeIm, TWide* before, TWide* after)
    {
        TWide re = TWide.All(changeRe), im = TWide.All(changeIm);
        var entry = panels + 2 * input;
        for (var block = 0; block < outputBlocks; block++, entry += 2 * inputs)
        {
            after[block] = TWide.MultiplyAdd(entry[0], re, before[block]) - entry[1] * im;
            after[outputBlocks + block] = TWide.MultiplyAdd(entry[0], im, TWide.MultiplyAdd(entry[1], re, before[outputBlocks + block]));
        }
    }

    // Eight independent sums keep two multiply-add units with a latency of four busy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MultiplyTwo(TWide* panel, T* input, TWide* output)
    {
        ComplexSum first = default, second = default;
        nint stride = paddedInputs;
        var other = input + 2 * stride;
        for (var end = input + inputs; input < end; input++, other++, panel += 2)
        {
            TWide re = panel[0], im = panel[1];
            first.Add(re, im, input[0], input[stride]);
            second.Add(re, im, other[0], other[stride]);
        }

        first.Store(output, outputBlocks);
        second.Store(output + 2 * outputBlocks, outputBlocks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MultiplyOne(TWide* panel, T* input, TWide* output)
    {
        ComplexSum even = default, odd = default;
        nint stride = paddedInputs;
        var last = input + inputs - 1;
        for (; input < last; input += 2, panel += 4)
        {
            even.Add(panel[0], panel[1], input[0], input[stride]);
            odd.Add(panel[2], panel[3], input[1], input[stride + 1]);
        }

        if (input == last)
            even.Add(panel[0], panel[1], input[0], input[stride]);
        even.Add(odd);
        even.Store(output, outputBlocks);
    }

    private struct ComplexSum
    {
        private TWide reRe, imIm, reIm, imRe;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TWide re, TWide im, T factorRe, T factorIm)
        {
            TWide allRe = TWide.All(factorRe), allIm = TWide.All(factorIm);
            reRe = TWide.MultiplyAdd(re, allRe, reRe);
            imRe = TWide.MultiplyAdd(im, allRe, imRe);
            reIm = TWide.MultiplyAdd(re, allIm, reIm);
            imIm = TWide.MultiplyAdd(im, allIm, imIm);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(ComplexSum other)
        {
            reRe += other.reRe;
            imIm += other.imIm;
            reIm += other.reIm;
            imRe += other.imRe;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(TWide* output, int blocks)
        {
            output[0] = reRe - imIm;
            output[blocks] = reIm + imRe;
        }
    }
}
