using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>Moves weights into and out of registers for the kernel and the ascent.</summary>
internal sealed unsafe class WideLandscape<TWide, T> : Landscape
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // An antenna at exactly full power has no gradient towards less, so every ascent starts with this share of power spare.
    private const double LeastSparePower = 1e-4;

    private readonly Links links;
    private readonly UtilityKernel<TWide, T> kernel;
    private readonly int antennas, stride;
    private readonly TWide* packed, packedGradient;
    private Ascent<TWide, T>? ascent;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WideLandscape(Links links)
    {
        this.links = links;
        antennas = links.Array.Count;
        var blocks = PackedMatrix<TWide, T>.Blocks(antennas);
        stride = blocks * TWide.Count;
        kernel = new(links, Arena);
        packed = Arena.Take<TWide>((2 * links.Columns + 1) * blocks);
        packedGradient = Arena.Take<TWide>(2 * links.Columns * blocks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Evaluate(ReadOnlySpan<Complex> weights, Span<Complex> gradient = default, double noise = 1)
    {
        Pack(weights);
        kernel.Noise = UtilityKernel<TWide, T>.Number(noise);
        var value = kernel.Evaluate(packed, gradient.IsEmpty ? null : packedGradient);
        if (!gradient.IsEmpty)
            Unpack(packedGradient, gradient);
        Evaluations++;
        return value;
    }

    public override double RateOf(int link) => UtilityKernel<TWide, T>.Double(kernel.Rates[link]);

    public override double ChangeAntenna(int antenna, ReadOnlySpan<Complex> changes) => kernel.ChangeAntenna(antenna, changes);

    public override void UndoChange() => kernel.SwapFields();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Compose(ReadOnlySpan<Complex> linkFactors, Span<Complex> weights)
    {
        var linkStride = kernel.LinkBlocks * TWide.Count;
        var fields = new Span<T>(kernel.Fields, 2 * links.Columns * linkStride);
        fields.Clear();
        for (var i = 0; i < linkFactors.Length; i++)
        {
            for (var column = links.Points[i].SignalFrom; column < links.Points[i].SignalTo; column++)
            {
                fields[2 * column * linkStride + i] = UtilityKernel<TWide, T>.Number(linkFactors[i].Real);
                fields[(2 * column + 1) * linkStride + i] = UtilityKernel<TWide, T>.Number(linkFactors[i].Imaginary);
            }
        }

        kernel.Compose(packed);
        Unpack(packed, weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Summit Climb(Span<Complex> weights, ClimbLimits limits, StopSignal stop)
    {
        ascent ??= new(kernel, links, Arena);
        Pack(weights);
        FillSpare();
        kernel.Noise = UtilityKernel<TWide, T>.Number(limits.Noise);
        var summit = ascent.Climb(packed, limits, stop, out var evaluations);
        Evaluations += evaluations;
        Unpack(packed, weights);
        return summit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillSpare()
    {
        var blocks = stride / TWide.Count;
        var spare = packed + 2 * links.Columns * blocks;
        var limit = TWide.All(UtilityKernel<TWide, T>.Number(1.0 / antennas));
        for (var block = 0; block < blocks; block++)
        {
            TWide used = default;
            for (var part = packed + block; part < spare; part += blocks)
                used = TWide.MultiplyAdd(*part, *part, used);
            spare[block] = TWide.Sqrt(TWide.Max(limit - used, used * TWide.All(UtilityKernel<TWide, T>.Number(LeastSparePower))));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(ReadOnlySpan<Complex> weights)
    {
        for (var column = 0; column < links.Columns; column++)
        {
            var source = weights.Slice(column * antennas, antennas);
            T* re = (T*)packed + 2 * column * stride, im = re + stride;
            for (var m = 0; m < source.Length; m++)
            {
                re[m] = UtilityKernel<TWide, T>.Number(source[m].Real);
                im[m] = UtilityKernel<TWide, T>.Number(source[m].Imaginary);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unpack(TWide* source, Span<Complex> weights)
    {
        for (var column = 0; column < links.Columns; column++)
        {
            var target = weights.Slice(column * antennas, antennas);
            T* re = (T*)source + 2 * column * stride, im = re + stride;
            for (var m = 0; m < target.Length; m++)
                target[m] = new(UtilityKernel<TWide, T>.Double(re[m]), UtilityKernel<TWide, T>.Double(im[m]));
        }
    }
}
