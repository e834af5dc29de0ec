using System.CommandLine;
using System.Diagnostics;
using System.Numerics;
using BeamCluster.Beamforming;
using MathNet.Numerics.LinearAlgebra;

namespace BeamCluster.Benchmarks;

/// <summary>The published methods on one thread, beside the published times and a posbc without vector lanes.</summary>
internal static class MethodsBenchmark
{
    private const int Hotspots = 16, Drops = 100, Trials = 1000;

    public static Command Create()
    {
        var command = new Command("methods", "The paper's methods and the bound, on its scenario with 16 hotspots.");
        command.SetAction(_ => Run());
        return command;
    }

    private static void Run()
    {
        Console.WriteLine($"One thread, {VectorWidth.BestBits}-bit vectors; means of {Drops} drops, {Trials} trials. Published times are from another machine.");
        Console.WriteLine($"{"",-24}{"ms",10}{"bit/s/Hz",10}{"published ms",14}");
        Measure("posbc", "posbc", problem => Solve(problem, Method.Posbc));
        Measure("posbc, plain Math.NET", "posbc", PlainPosbc);
        Measure("bound", null, problem => UpperBound.Of(problem).BpsHz.GetValueOrDefault());
        Measure("bound and then sdr", "sdr", problem => Math.Min(UpperBound.Of(problem).BpsHz.GetValueOrDefault(), Solve(problem, Method.Sdr)));
        Measure("gp", "gp", problem => Solve(problem, Method.Gp));
        Measure("auto", null, problem => Solve(problem, Method.Auto));
    }

    private static void Measure(string name, string? published, Func<Problem, double> utilityOf)
    {
        Problem[] problems = [.. Enumerable.Range(0, Drops).Select(drop => PaperScenario.Drop(Hotspots, 1, 0, drop))];
        for (var warmUp = Stopwatch.StartNew(); warmUp.Elapsed.TotalSeconds < 0.7;)
            utilityOf(problems[0]);

        var clock = Stopwatch.StartNew();
        var utility = problems.Average(utilityOf);
        var publishedMs = published is null ? null : 1000 * PublishedFigures.Seconds(new(published, Hotspots, Trials: Trials));
        Console.WriteLine($"{name,-24}{clock.Elapsed.TotalMilliseconds / Drops,10:F3}{utility,10:F3}{publishedMs,14:F0}");
    }

    private static double Solve(Problem problem, Method method) =>
        Solver.Solve(problem, new() { Method = method, Threads = 1, Trials = method == Method.Auto ? null : Trials }).Evaluation.UtilityBpsHz;

    private static double PlainPosbc(Problem problem)
    {
        var signatures = Matrix<Complex>.Build.DenseOfColumnArrays(problem.Hotspots.Select(hotspot => problem.Array.Signature(hotspot.Direction)));
        double[] snrs = [.. problem.Hotspots.Select(hotspot => Math.Pow(10, hotspot.SnrDb / 10))];
        var (random, root) = (new Random(0), Math.Sqrt(problem.Array.Count));
        return Enumerable.Range(0, Trials).Max(trial =>
        {
            var phases = CreateVector.Dense(Hotspots, _ => Complex.FromPolarCoordinates(1, trial == 0 ? 0 : Math.Tau * random.NextDouble()));
            var weights = (signatures * phases).Map(sum => sum / (root * Math.Max(1, sum.Magnitude)));
            return signatures.ConjugateTransposeThisAndMultiply(weights).Zip(snrs, (field, snr) => Math.Log2(1 + snr * field.Magnitude * field.Magnitude)).Average();
        });
    }
}
