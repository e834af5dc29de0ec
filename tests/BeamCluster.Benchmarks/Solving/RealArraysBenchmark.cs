using System.CommandLine;
using BeamCluster.Beamforming;
using BeamCluster.Beamforming.Tests;

namespace BeamCluster.Benchmarks;

/// <summary>What designing for spread users and stepped hardware keeps, beside designs that ignore them, and what it costs.</summary>
internal static class RealArraysBenchmark
{
    private const int UsersPerHotspot = 4000;

    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    public static Command Create()
    {
        var command = new Command("real", "Spread users, stepped hardware, and a live cell's re-solve.");
        command.SetAction(_ =>
        {
            Spread();
            Stepped();
            LiveCell();
        });
        return command;
    }

    private static void Spread()
    {
        var problems = AnsweredProblem.Read("spread");
        var reported = TimedRun.Of(problems, answered => Solver.Solve(answered.Problem, OneThread).Evaluation.UtilityBpsHz);
        var delivered = Array.ConvertAll(problems, answered => PlainModel.Delivered(answered.Problem, Solver.Solve(answered.Problem).Weights, UsersPerHotspot));
        Console.WriteLine($"Spread, {UsersPerHotspot} simulated users a hotspot: delivered {delivered.Average():F2} bit/s/Hz in {reported.Milliseconds:F1} ms; "
            + $"reference {problems.Average(answered => answered["referenceDelivered"]):F2}, point design {problems.Average(answered => answered["pointDelivered"]):F2}. "
            + $"Reported figures are off by at most {reported.Results.Zip(delivered, (said, got) => Math.Abs(said / got - 1)).Max():P2}.");
    }

    private static void Stepped()
    {
        var problems = AnsweredProblem.Read("stepped");
        var run = TimedRun.Of(problems, answered => Solver.Solve(answered.Problem, OneThread).Evaluation.UtilityBpsHz);
        Console.WriteLine($"Stepped: {run.Results.Average():F2} bit/s/Hz in {run.Milliseconds:F1} ms; reference {problems.Average(answered => answered["reference"]):F2}, "
            + $"rounded {problems.Average(answered => answered["rounded"]):F2}, ideal hardware {problems.Average(answered => answered["ideal"]):F2}.");
    }

    private static void LiveCell()
    {
        var fair = OneThread with { Objective = Objective.Fair };
        foreach (var (name, hardware) in new[] { ("ideal", Hardware.Ideal), ("stepped", new() { PhaseBits = 5, GainStepDb = 1, GainRangeDb = 30 }) })
        {
            var moves = Enumerable.Range(0, 20).Select(seed => RandomCells.Live(seed) with { Hardware = hardware })
                .Select((problem, i) => (Problem: RandomCells.MovedByADegree(problem, i), Options: fair with { WarmStart = Solver.Solve(problem, fair).Weights })).ToArray();
            var cold = TimedRun.Of(moves, move => Solver.Solve(move.Problem, fair).Evaluation.FairUserBpsHz);
            var warm = TimedRun.Of(moves, move => Solver.Solve(move.Problem, move.Options).Evaluation.FairUserBpsHz);
            Console.WriteLine($"A live cell of 32 spread hotspots, {name} hardware: cold {cold.Milliseconds:F1} ms, warm {warm.Milliseconds:F1} ms "
                + $"with {warm.Results.Sum() / cold.Results.Sum():P2} of the users' throughput.");
        }
    }
}
