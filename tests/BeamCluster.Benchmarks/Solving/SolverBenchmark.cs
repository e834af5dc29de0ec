using System.CommandLine;
using System.Text.Json;
using BeamCluster.Beamforming;
using BeamCluster.Beamforming.Tests;
using BeamCluster.Testing;

namespace BeamCluster.Benchmarks;

/// <summary>Auto on the reference problems, on one thread, beside the Ceres peer, the paper's gp and plain Math.NET.</summary>
internal static class SolverBenchmark
{
    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    public static Command Create()
    {
        var longSearch = new Option<int>("--long-search") { Description = "Starts of the search that the fair objective is held against.", DefaultValueFactory = _ => 64 };
        var command = new Command("solver", "Auto beside the Ceres peer (needs g++, libceres-dev and nlohmann-json3-dev), gp and plain Math.NET.") { longSearch };
        command.SetAction(async (parsed, _) =>
        {
            await CompareAsync();
            WarmStarts();
            Fairness(parsed.GetValue(longSearch));
        });
        return command;
    }

    private static async Task CompareAsync()
    {
        using var folder = new TempFolder();
        var peer = Path.Combine(folder.Path, "peer");
        var build = await ChildProcess.RunAsync("bash", Repository.PathOf("tests/BeamCluster.Benchmarks/peer/build-ceres-peer"), peer);
        if (build.ExitCode != 0)
            throw new InvalidOperationException($"The peer did not build. Install g++, libceres-dev and nlohmann-json3-dev.\n{build.Errors}");

        Console.WriteLine($"One thread, {VectorWidth.BestBits}-bit vectors. Mean and least are % of the best known. Math.NET runs one start on three problems.");
        Console.WriteLine($"{"set",-14}{"solver",-10}{"mean",8}{"least",8}{"ms",10}{"auto is",10}");
        var speedUps = new List<double>();
        foreach (var set in AnsweredProblem.SolvedSets)
        {
            var problems = AnsweredProblem.Read(set);
            var auto = TimedRun.Of(problems, answered => Utility(answered.Problem, OneThread));
            var ceres = await RunPeerAsync(peer, set);
            var gp = TimedRun.Of(problems, answered => Utility(answered.Problem, OneThread with { Method = Method.Gp }));
            var plain = TimedRun.Of(problems[..3], answered => PlainSolver.UtilityBpsHz(answered.Problem, 1));
            var bestKnown = Array.ConvertAll(problems, answered => answered["bestKnown"]);
            foreach (var (name, run) in new[] { ("auto", auto), ("Ceres", ceres), ("gp", gp), ("Math.NET", plain) })
                Console.WriteLine($"{set,-14}{name,-10}{run.Against(bestKnown)}{run.Milliseconds,10:F3}{run.Milliseconds / auto.Milliseconds,9:F1}x");
            speedUps.Add(ceres.Milliseconds / auto.Milliseconds);
        }

        Console.WriteLine($"Against Ceres: {Math.Exp(speedUps.Average(Math.Log)):F1}x as a geometric mean, and at least {speedUps.Min():F1}x.");
    }

    private static async Task<TimedRun> RunPeerAsync(string peer, string set)
    {
        var (_, output, _) = await ChildProcess.RunAsync("sh", "-c", "\"$0\" 16 < \"$1\"", peer, Repository.PathOf($"tests/reference/problems/{set}.jsonl"));
        var lines = Array.ConvertAll(output.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => JsonElement.Parse(line));
        return new(Array.ConvertAll(lines, line => line.GetProperty("utilityBpsHz").GetDouble()), lines.Average(line => 1000 * line.GetProperty("solveSeconds").GetDouble()));
    }

    private static void WarmStarts()
    {
        Console.WriteLine($"\nWarm against cold, after each hotspot moves by a degree.\n{"set",-14}{"mean",8}{"least",8}{"cost",8}");
        foreach (var set in AnsweredProblem.SolvedSets)
        {
            var moves = AnsweredProblem.Read(set).Select((answered, i) =>
                (Problem: RandomCells.MovedByADegree(answered.Problem, i), Options: OneThread with { WarmStart = Solver.Solve(answered.Problem).Weights })).ToArray();
            var (cold, warm) = (TimedRun.Of(moves, move => Utility(move.Problem, OneThread)), TimedRun.Of(moves, move => Utility(move.Problem, move.Options)));
            Console.WriteLine($"{set,-14}{warm.Against(cold.Results)}{warm.Milliseconds / cold.Milliseconds,8:F2}");
        }
    }

    private static void Fairness(int starts)
    {
        if (starts < 1)
            return;
        Console.WriteLine($"\nThe fair objective against {starts} full ascents, on up to 20 problems a set.\n{"set",-14}{"mean",8}{"least",8}{"ms",10}");
        foreach (var set in AnsweredProblem.SolvedSets)
        {
            var problems = AnsweredProblem.Read(set).Take(20).Select(answered => answered.Problem).ToArray();
            var auto = TimedRun.Of(problems, problem => Solver.Solve(problem, OneThread with { Objective = Objective.Fair }).Evaluation.FairUserBpsHz);
            var best = Array.ConvertAll(problems, problem => LongSearch.Best(problem, Objective.Fair, starts).FairUserBpsHz);
            Console.WriteLine($"{set,-14}{auto.Against(best)}{auto.Milliseconds,10:F3}");
        }
    }

    private static double Utility(Problem problem, SolverOptions options) => Solver.Solve(problem, options).Evaluation.UtilityBpsHz;
}
