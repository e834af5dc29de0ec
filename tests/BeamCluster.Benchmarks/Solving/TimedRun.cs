using System.Diagnostics;

namespace BeamCluster.Benchmarks;

/// <summary>What a solver reached on each of some problems, and its mean time for one.</summary>
internal sealed record TimedRun(double[] Results, double Milliseconds)
{
    /// <summary>Repeats a short pass, after compiling has settled, and keeps the median time.</summary>
    public static TimedRun Of<TProblem>(TProblem[] problems, Func<TProblem, double> solve)
    {
        var passes = new List<TimedRun>();
        for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 0.4;)
        {
            var clock = Stopwatch.StartNew();
            passes.Add(new(Array.ConvertAll(problems, problem => solve(problem)), clock.Elapsed.TotalMilliseconds / problems.Length));
        }

        return passes.OrderBy(pass => pass.Milliseconds).ElementAt((passes.Count - 1) / 2);
    }

    /// <summary>The mean and the least, as percentages of a yardstick.</summary>
    public string Against(double[] yardsticks) =>
        $"{100 * Results.Sum() / yardsticks.Take(Results.Length).Sum(),8:F2}{100 * Results.Zip(yardsticks, (found, best) => found / best).Min(),8:F2}";
}
