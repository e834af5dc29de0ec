using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// The objective of a set of <see cref="Links"/> and its gradient 2 df/dW*, in columns as
/// <see cref="PackedMatrix{TWide, T}"/> lays them out.
/// </summary>
internal sealed unsafe class UtilityKernel<TWide, T>
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PackedMatrix<TWide, T> toFields, toAntennas;
    private readonly Links links;
    private readonly int columns, blocks, groupBlocks;

    // For each register of links, for each column: 1 where it is signal, then 1 where it is interference.
    private readonly TWide* roles;
    private readonly TWide* outsideSignal, linkWeights, ceilingWeights, groupWeights;
    private readonly TWide* rates, slopes, groupRates, inverseTotal, sinrs;
    private TWide* fields, formerFields;
    private SharedProduct<TWide, T>? shared;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public UtilityKernel(Links links, Arena arena)
    {
        this.links = links;
        var (count, antennas) = (links.Points.Length, links.Array.Count);
        columns = links.Columns;
        blocks = PackedMatrix<TWide, T>.Blocks(count);
        groupBlocks = PackedMatrix<TWide, T>.Blocks(links.Groups.Length);
        toFields = new(arena, count, antennas);
        toAntennas = new(arena, antennas, count);
        roles = arena.Take<TWide>(2 * columns * blocks);
        fields = arena.Take<TWide>(2 * columns * blocks);
        formerFields = arena.Take<TWide>(2 * columns * blocks);
        outsideSignal = arena.Take<TWide>(blocks);
        linkWeights = arena.Take<TWide>(blocks);
        ceilingWeights = links.FirstCeiling < count ? arena.Take<TWide>(blocks) : null;
        rates = arena.Take<TWide>(blocks);
        slopes = arena.Take<TWide>(blocks);
        inverseTotal = arena.Take<TWide>(blocks);
        sinrs = arena.Take<TWide>(blocks);
        groupWeights = arena.Take<TWide>(groupBlocks);
        groupRates = arena.Take<TWide>(groupBlocks);

        var signature = new Span<Complex>(arena.Take<Complex>(antennas), antennas);
        for (var i = 0; i < count; i++)
        {
            var link = links.Points[i];
            links.Array.WriteSignature(link.Direction, signature);
            links.Hardware.ApplyTo(signature);
            var amplitude = Math.Sqrt(link.Snr);
            for (var m = 0; m < antennas; m++)
            {
                T re = Number(amplitude * signature[m].Real), im = Number(amplitude * signature[m].Imaginary);
                toFields.Set(i, m, re, -im);
                toAntennas.Set(m, i, re, im);
            }

            for (var column = 0; column < columns; column++)
            {
                var isSignal = column >= link.SignalFrom && column < link.SignalTo;
                if (isSignal || links.Interference)
                    ((T*)(roles + 2 * (i / TWide.Count * columns + column) + (isSignal ? 0 : 1)))[i % TWide.Count] = T.One;
            }

            ((T*)outsideSignal)[i] = Number(link.OutsideSignal);
            if (i >= links.FirstCeiling)
                ((T*)ceilingWeights)[i] = Number(link.Weight);
        }

        Emphasize([]);
    }

    /// <summary>A column of links for each column of weights. Scratch for the kernel, and the input of <see cref="Compose"/>.</summary>
    public TWide* Fields => fields;

    public int Threads { get; set; } = 1;

    public long Evaluations { get; private set; }

    public int LinkBlocks => blocks;

    /// <summary>Each link's rate in nats, as last scored.</summary>
    public T* Rates => (T*)rates;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Number(double value) => typeof(T) == typeof(float) ? (T)(object)(float)value : (T)(object)value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Double(T value) => typeof(T) == typeof(float) ? (float)(object)value : (double)(object)value;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Emphasize(ReadOnlySpan<double> groupFactors)
    {
        for (int group = 0, i = 0; group < links.Groups.Length; group++)
        {
            var weight = links.Groups[group].Weight * (groupFactors.IsEmpty ? 1 : groupFactors[group]);
            ((T*)groupWeights)[group] = Number(weight);
            for (; i < links.Groups[group].End; i++)
                ((T*)linkWeights)[i] = Number(links.Points[i].Weight * (links.Objective == Objective.Rate ? weight : 1));
        }
    }

    /// <summary>The objective, and the gradient unless that is null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(TWide* weights, TWide* gradient)
    {
        Evaluations++;
        Multiply(toFields, weights, fields);
        var value = Score();
        if (gradient != null)
        {
            ScaleFieldsBySlopes();
            Compose(gradient);
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ChangeAntenna(int antenna, ReadOnlySpan<Complex> changes)
    {
        SwapFields();
        for (var column = 0; column < columns; column++)
        {
            var offset = 2 * column * blocks;
            toFields.AddInput(antenna, Number(changes[column].Real), Number(changes[column].Imaginary), formerFields + offset, fields + offset);
        }

        return Score();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SwapFields()
    {
        var former = formerFields;
        formerFields = fields;
        fields = former;
    }

    /// <summary>The diagonal of sum_k factor_k a_k a_k^H, where a_k is link k's signature times the root of its SNR.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void GramDiagonal(TWide* linkFactors, TWide* diagonal) => toAntennas.MultiplySquares((T*)linkFactors, diagonal);

    /// <summary>One antenna's column of that sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GramColumn(TWide* linkFactors, int antenna, TWide* column)
    {
        new Span<TWide>(fields, 2 * blocks).Clear();
        toFields.AddInput(antenna, T.One, T.Zero, fields, fields);
        for (var block = 0; block < blocks; block++)
        {
            fields[block] *= linkFactors[block];
            fields[blocks + block] *= linkFactors[block];
        }

        toAntennas.Multiply(fields, column, 1);
    }

    /// <summary>Sums the links' matched beams, each times its entry of <see cref="Fields"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Compose(TWide* weights) => Multiply(toAntennas, fields, weights);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Multiply(in PackedMatrix<TWide, T> matrix, TWide* input, TWide* output)
    {
        if (Threads > 1)
            (shared ??= new()).Multiply(matrix, input, output, columns, Threads);
        else
            matrix.Multiply(input, output, columns);
    }

    /// <summary>The objective of the present <see cref="Fields"/>. Leaves df/d(rate) of each link in the slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Score()
    {
        TWide one = TWide.All(T.One), sum = default;
        var role = roles;
        for (var block = 0; block < blocks; block++)
        {
            TWide signal = outsideSignal[block], noise = one;
            var field = fields + block;
            for (var column = 0; column < columns; column++, role += 2, field += 2 * blocks)
            {
                var power = TWide.MultiplyAdd(field[0], field[0], field[blocks] * field[blocks]);
                signal = TWide.MultiplyAdd(role[0], power, signal);
                noise = TWide.MultiplyAdd(role[1], power, noise);
            }

            sinrs[block] = signal / noise;
            inverseTotal[block] = one / (signal + noise);
        }

        for (var block = 0; block < blocks; block++)
        {
            // The second term restores what rounding 1 + SINR loses, which is everything for a very weak link.
            var rounded = one + sinrs[block];
            var rate = TWide.Log(rounded) + (sinrs[block] - (rounded - one)) / rounded;
            rates[block] = rate;
            slopes[block] = linkWeights[block];
            sum = TWide.MultiplyAdd(linkWeights[block], rate, sum);
        }

        var value = links.Objective == Objective.Rate ? Double(TWide.Sum(sum)) : ScoreFairly();
        return ceilingWeights == null ? value : value - CeilingCost();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ScoreFairly()
    {
        var groups = links.Groups;
        T* rate = (T*)rates, weight = (T*)linkWeights, groupRate = (T*)groupRates;
        for (int group = 0, i = 0; group < groups.Length; group++)
        {
            var mean = T.Zero;
            for (var end = groups[group].End; i < end; i++)
                mean += weight[i] * rate[i];
            groupRate[group] = mean;
        }

        // The floor keeps a hotspot in a perfect null, and the padding, finite.
        TWide floor = TWide.All(Number(typeof(T) == typeof(float) ? 1e-15 : 1e-100)), sum = default;
        for (var block = 0; block < groupBlocks; block++)
        {
            var mean = groupRates[block] + floor;
            sum = TWide.MultiplyAdd(groupWeights[block], TWide.Log(mean), sum);
            groupRates[block] = groupWeights[block] / mean;
        }

        for (int group = 0, i = 0; group < groups.Length; group++)
        {
            for (var end = groups[group].End; i < end; i++)
                ((T*)slopes)[i] = weight[i] * groupRate[group];
        }

        return Double(TWide.Sum(sum));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double CeilingCost()
    {
        TWide cost = default;
        for (var block = links.FirstCeiling / TWide.Count; block < blocks; block++)
        {
            var excess = TWide.Max(rates[block] - TWide.All(Number(0.6931471805599453)), default);
            var pull = ceilingWeights[block] * excess;
            cost = TWide.MultiplyAdd(pull, excess, cost);
            slopes[block] -= pull + pull;
        }

        return Double(TWide.Sum(cost));
    }

    // A rate rises by 1 / total for each unit of signal power, and falls by SINR / total for each unit of interference.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScaleFieldsBySlopes()
    {
        var role = roles;
        for (var block = 0; block < blocks; block++)
        {
            var gain = (slopes[block] + slopes[block]) * inverseTotal[block];
            var loss = gain * sinrs[block];
            var field = fields + block;
            for (var column = 0; column < columns; column++, role += 2, field += 2 * blocks)
            {
                var factor = role[0] * gain - role[1] * loss;
                field[0] *= factor;
                field[blocks] *= factor;
            }
        }
    }
}
