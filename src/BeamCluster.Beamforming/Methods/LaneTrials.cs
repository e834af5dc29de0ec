using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// One trial in each lane, so no sum crosses lanes. A complex register is its real parts, then its imaginary parts.
/// It runs in double precision, so that the winner's lane is the answer as it stands.
/// </summary>
internal sealed unsafe class LaneTrials<TWide, T> : ITrialRunner
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Arena arena = new();
    private readonly RandomTrials trials;
    private readonly int antennas, terms, linkCount;
    private readonly List<LinkGroup> groups = [];

    // Row after row, with an even number of rows: the vectors' entries for each antenna, and each link's sqrt(SNR) h^H.
    private readonly Complex* toAntennas, toFields;
    private readonly double* linkWeights;
    private readonly TWide* factors, weights, fields;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneTrials(RandomTrials trials)
    {
        this.trials = trials;
        var links = trials.Links;
        antennas = links.Array.Count;
        terms = trials.Vectors.Length / antennas;
        toAntennas = arena.Take<Complex>((antennas + 1L) * terms);
        for (var term = 0; term < terms; term++)
        {
            for (var m = 0; m < antennas; m++)
                toAntennas[m * terms + term] = trials.Vectors[term * antennas + m];
        }

        var served = new List<Link>();
        for (int group = 0, start = 0; group < links.Groups.Length; start = links.Groups[group++].End)
        {
            if (links.Points[start].SignalFrom != trials.Beam || links.Points[start].SignalTo == trials.Beam)
                continue;
            served.AddRange(links.Points.AsSpan(start..links.Groups[group].End));
            groups.Add(links.Groups[group] with { End = served.Count });
        }

        linkCount = served.Count;
        toFields = arena.Take<Complex>((linkCount + 1L) * antennas);
        linkWeights = arena.Take<double>(linkCount);
        for (var i = 0; i < linkCount; i++)
        {
            var row = new Span<Complex>(toFields + (long)i * antennas, antennas);
            links.Array.WriteSignature(served[i].Direction, row);
            links.Hardware.ApplyTo(row);
            var amplitude = Math.Sqrt(served[i].Snr);
            foreach (ref var entry in row)
                entry = new(amplitude * entry.Real, -amplitude * entry.Imaginary);
            linkWeights[i] = served[i].Weight;
        }

        factors = arena.Take<TWide>(2 * terms);
        weights = arena.Take<TWide>(2 * (antennas + 1));
        fields = arena.Take<TWide>(2 * (linkCount + 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Run(int from, int to, Span<Complex> winner, StopSignal stop, ref StopReason reason)
    {
        var best = double.NegativeInfinity;
        for (var first = from; first < to; first += TWide.Count)
        {
            if (first > from && stop.Reason is { } interruption)
            {
                reason = interruption;
                break;
            }

            Draw(first);
            Multiply(toAntennas, antennas, terms, factors, weights);
            MakeFeasible();
            Multiply(toFields, linkCount, antennas, weights, fields);
            var scores = Score();
            for (var lane = 0; lane < TWide.Count && first + lane < to; lane++)
            {
                if (Lane(&scores, lane) <= best)
                    continue;
                best = Lane(&scores, lane);
                for (var m = 0; m < antennas; m++)
                    winner[m] = new(Lane(weights + 2 * m, lane), Lane(weights + 2 * m + 1, lane));
            }
        }

        return best;
    }

    public void Dispose() => arena.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Lane(TWide* register, int lane) => double.CreateTruncating(((T*)register)[lane]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TWide All(double value) => TWide.All(T.CreateTruncating(value));

    // Two rows at a time make eight independent sums, which keeps the multiply-add units busy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Multiply(Complex* matrix, int rows, int columns, TWide* input, TWide* output)
    {
        for (var row = 0; row < rows; row += 2, matrix += 2 * columns, output += 4)
        {
            TWide reRe = default, imIm = default, reIm = default, imRe = default;
            TWide nextReRe = default, nextImIm = default, nextReIm = default, nextImRe = default;
            double* entry = (double*)matrix, next = (double*)(matrix + columns);
            for (TWide* value = input, end = input + 2 * columns; value < end; value += 2, entry += 2, next += 2)
            {
                TWide re = value[0], im = value[1];
                TWide entryRe = All(entry[0]), entryIm = All(entry[1]), nextRe = All(next[0]), nextIm = All(next[1]);
                reRe = TWide.MultiplyAdd(entryRe, re, reRe);
                imIm = TWide.MultiplyAdd(entryIm, im, imIm);
                reIm = TWide.MultiplyAdd(entryRe, im, reIm);
                imRe = TWide.MultiplyAdd(entryIm, re, imRe);
                nextReRe = TWide.MultiplyAdd(nextRe, re, nextReRe);
                nextImIm = TWide.MultiplyAdd(nextIm, im, nextImIm);
                nextReIm = TWide.MultiplyAdd(nextRe, im, nextReIm);
                nextImRe = TWide.MultiplyAdd(nextIm, re, nextImRe);
            }

            output[0] = reRe - imIm;
            output[1] = reIm + imRe;
            output[2] = nextReRe - nextImIm;
            output[3] = nextReIm + nextImRe;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(int first)
    {
        var gaussian = trials.Draw == TrialDraw.Gaussian;
        for (var lane = 0; lane < TWide.Count; lane++)
        {
            var random = new SeededRandom(trials.Seed, (long)(first + lane) * Limits.MaxBeams + trials.Beam);
            var inPhase = first + lane == 0 && trials.Draw == TrialDraw.InPhaseThenUnitCircle;
            for (var term = 0; term < terms; term++)
            {
                var factor = inPhase ? Complex.One : random.NextPhasor();
                var magnitude = gaussian ? Math.Sqrt(-Math.Log(1 - random.NextDouble())) : 1;
                ((T*)(factors + 2 * term))[lane] = T.CreateTruncating(magnitude * factor.Real);
                ((T*)(factors + 2 * term + 1))[lane] = T.CreateTruncating(magnitude * factor.Imaginary);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MakeFeasible()
    {
        TWide limit = All(1.0 / antennas), floor = trials.FullPower ? All(1e-200) : limit;
        for (TWide* weight = weights, end = weights + 2 * antennas; weight < end; weight += 2)
        {
            var scale = TWide.Sqrt(limit / TWide.Max(TWide.MultiplyAdd(weight[0], weight[0], weight[1] * weight[1]), floor));
            weight[0] *= scale;
            weight[1] *= scale;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TWide Score()
    {
        TWide one = All(1), score = default;
        var i = 0;
        foreach (var group in groups)
        {
            // Not zero, so that the fair objective stays finite in a perfect null.
            var mean = All(1e-100);
            for (; i < group.End; i++)
            {
                var snr = TWide.MultiplyAdd(fields[2 * i], fields[2 * i], fields[2 * i + 1] * fields[2 * i + 1]);
                mean = TWide.MultiplyAdd(All(linkWeights[i]), TWide.Log(one + snr), mean);
            }

            score = TWide.MultiplyAdd(All(group.Weight), trials.Links.Objective == Objective.Fair ? TWide.Log(mean) : mean, score);
        }

        return score;
    }
}
