using System.CommandLine;
using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using BeamCluster.Beamforming;
using BeamCluster.Beamforming.Tests;

namespace BeamCluster.Benchmarks;

/// <summary>How near the kernel comes to the core's peak, and how time and memory grow with the problem.</summary>
internal static class KernelBenchmark
{
    private static readonly (int Rows, int Columns, int Hotspots, int Beams)[] Sizes =
        [(4, 12, 16, 2), (8, 8, 32, 4), (12, 40, 16, 2), (4, 12, 160, 2), (8, 32, 64, 4), (12, 40, 160, 16), (32, 32, 4096, 16)];

    public static Command Create()
    {
        var command = new Command("kernel", "The kernel's share of the peak multiply-add rate, growth with size, and the use of all cores.");
        command.SetAction(_ => Run());
        return command;
    }

    private static void Run()
    {
        var peak = VectorWidth.Create<float, double>(new PeakRate());
        Console.WriteLine($"Peak of one core: {peak / 1e9:F0} billion single-precision multiply-adds a second, in {VectorWidth.BestBits}-bit registers.");
        Console.WriteLine($"{"M x K x L",-18}{"kernel us",11}{"of peak",9}{"iteration us",14}{"ns/MKL",8}{"MB",9}{"bytes/MKL",11}{"solve ms",10}{"all cores",11}");
        foreach (var (rows, columns, hotspots, beams) in Sizes)
        {
            var problem = RandomCells.Draw(1, rows, columns, hotspots, beams);
            var links = ProblemLinks.Designed(problem, Objective.Rate);
            var size = (double)problem.Array.Count * hotspots * beams;
            var kernel = VectorWidth.Create<float, double>(new KernelSeconds(links));
            var (iteration, bytes) = Iteration(links);
            double Solve(int? threads) => TimedRun.Of([problem], one => Solver.Solve(one, new() { Threads = threads }).Evaluation.UtilityBpsHz).Milliseconds;

            // A utility with its gradient is two complex products, of four multiply-adds an entry.
            Console.WriteLine($"{$"{problem.Array.Count} x {hotspots} x {beams}",-18}{kernel * 1e6,11:F2}{8 * size / kernel / peak,9:P0}{iteration * 1e6,14:F2}"
                + $"{iteration * 1e9 / size,8:F2}{bytes / 1e6,9:F2}{bytes / size,11:F1}{Solve(1),10:F1}{Solve(null),11:F1}");
        }
    }

    private static (double Seconds, long Bytes) Iteration(Links links)
    {
        using var landscape = Landscape.Create(links, Precision.Single);
        var (start, random) = (new Complex[links.Array.Count * links.Columns], new SeededRandom(1, 1));
        new StartingPoints(links, landscape).Fresh(ref random, start);
        landscape.SteerNulls(start);
        StartingPoints.ShareOutPower(start, links.Array.Count);
        var run = TimedRun.Of([start], weights =>
        {
            var before = landscape.Evaluations;
            landscape.ClimbPriced(weights.ToArray(), new double[weights.Length], new(0, 40, 3), default);
            return landscape.Evaluations - before;
        });
        return (run.Milliseconds / 1000 / run.Results[0], landscape.Bytes);
    }

    private sealed unsafe class KernelSeconds(Links links) : IWideFactory<double>
    {
        public double Create<TWide, T>()
            where TWide : unmanaged, IWide<TWide, T>
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            using var arena = new Arena();
            var kernel = new UtilityKernel<TWide, T>(links, arena);
            var length = 2 * links.Columns * PackedMatrix<TWide, T>.Blocks(links.Array.Count);
            TWide* weights = arena.Take<TWide>(length), gradient = arena.Take<TWide>(length);
            new Span<TWide>(weights, length).Fill(TWide.All(T.CreateChecked(0.01)));
            var repeats = new int[1 + 1_000_000 / (links.Points.Length * links.Array.Count * links.Columns)];
            return TimedRun.Of(repeats, _ => kernel.Evaluate(weights, gradient)).Milliseconds / 1000;
        }
    }

    /// <summary>Twelve independent chains of multiply-adds that never leave the registers.</summary>
    private sealed class PeakRate : IWideFactory<double>
    {
        private const int Steps = 2_000_000;

        public double Create<TWide, T>()
            where TWide : unmanaged, IWide<TWide, T>
            where T : unmanaged, IFloatingPointIeee754<T> => Enumerable.Range(0, 50).Max(attempt =>
            {
                var clock = Stopwatch.StartNew();
                Chains<TWide, T>(TWide.All(T.CreateChecked(1e-3 + 1e-5 * attempt)));
                return 12.0 * Steps * TWide.Count / clock.Elapsed.TotalSeconds;
            });

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private static TWide Chains<TWide, T>(TWide x)
            where TWide : unmanaged, IWide<TWide, T>
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            TWide a = x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x, g = f + x, h = g + x, i = h + x, j = i + x, k = j + x, l = k + x;
            for (var step = 0; step < Steps; step++)
            {
                (a, b, c) = (TWide.MultiplyAdd(x, x, a), TWide.MultiplyAdd(x, x, b), TWide.MultiplyAdd(x, x, c));
                (d, e, f) = (TWide.MultiplyAdd(x, x, d), TWide.MultiplyAdd(x, x, e), TWide.MultiplyAdd(x, x, f));
                (g, h, i) = (TWide.MultiplyAdd(x, x, g), TWide.MultiplyAdd(x, x, h), TWide.MultiplyAdd(x, x, i));
                (j, k, l) = (TWide.MultiplyAdd(x, x, j), TWide.MultiplyAdd(x, x, k), TWide.MultiplyAdd(x, x, l));
            }

            return a + b + c + d + e + f + g + h + i + j + k + l;
        }
    }
}
