using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>Moves weights into and out of registers for the kernel and the ascent.</summary>
internal sealed unsafe class WideLandscape<TWide, T> : Landscape
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Links links;
    private readonly UtilityKernel<TWide, T> kernel;
    private readonly int antennas, stride;
    private readonly TWide* packed, packedGradient;
    private Ascent<TWide, T>? ascent;
    private PowerSpheres<TWide, T>? spheres;
    private PowerPrices<TWide, T>? pricing;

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

    public override long Evaluations => kernel.Evaluations;

    public override int Threads { get => kernel.Threads; set => kernel.Threads = value; }

    private Ascent<TWide, T> Ascent => ascent ??= new(links, Arena);

    private PowerPrices<TWide, T> Pricing => pricing ??= new(kernel, links, Arena);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Evaluate(ReadOnlySpan<Complex> weights, Span<Complex> gradient = default)
    {
        Pack(weights);
        var value = kernel.Evaluate(packed, gradient.IsEmpty ? null : packedGradient);
        if (!gradient.IsEmpty)
            Unpack(packedGradient, gradient);
        return value;
    }

    public override double RateOf(int link) => UtilityKernel<TWide, T>.Double(kernel.Rates[link]);

    public override double ChangeAntenna(int antenna, ReadOnlySpan<Complex> changes) => kernel.ChangeAntenna(antenna, changes);

    public override void Emphasize(ReadOnlySpan<double> groupFactors) => kernel.Emphasize(groupFactors);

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
        spheres ??= new(kernel, links, Arena);
        Pack(weights);
        spheres.ToPoint(packed);
        var summit = Ascent.Climb(spheres, packed, limits, stop);
        spheres.ToWeights(packed, packed);
        Unpack(packed, weights);
        return summit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Summit ClimbPriced(Span<Complex> weights, Span<double> prices, ClimbLimits limits, StopSignal stop)
    {
        Pack(weights);
        Pricing.Load(prices);
        var summit = Ascent.Climb(Pricing, packed, limits, stop);
        Pricing.Save(prices);
        Unpack(packed, weights);
        return summit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SteerNulls(Span<Complex> weights)
    {
        Pack(weights);
        Pricing.Preconditioner.Apply(packed);
        Unpack(packed, weights);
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
