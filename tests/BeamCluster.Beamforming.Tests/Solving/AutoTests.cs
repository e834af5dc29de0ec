using System.Numerics;

namespace BeamCluster.Beamforming.Tests;

public sealed class AutoTests
{
    public static TheoryData<string> Sets { get; } = [.. AnsweredProblem.SolvedSets];

    [Theory]
    [MemberData(nameof(Sets))]
    public void It_reaches_the_best_known_utilities(string set)
    {
        var problems = AnsweredProblem.Read(set);
        var utilities = Array.ConvertAll(problems, answered =>
        {
            var solution = Solver.Solve(answered.Problem);
            Assert.True(solution.Weights.IsFeasible());
            Assert.Equal(StopReason.Converged, solution.StopReason);
            Assert.Equal(PlainModel.Delivered(answered.Problem, solution.Weights, 1), solution.Evaluation.UtilityBpsHz, 1e-8);
            Assert.InRange(solution.Evaluation.UtilityBpsHz, 0.985 * answered["bestKnown"], answered["upperBound"]);
            return solution.Evaluation.UtilityBpsHz;
        });

        Assert.InRange(utilities.Sum() / problems.Sum(answered => answered["bestKnown"]), 0.9985, 1.01);
    }

    [Theory]
    [InlineData("k16-l1", 10)]
    [InlineData("k16-l2-46dbm", 3)]
    [InlineData("small-array", 10)]
    public void The_fair_objective_does_as_well_as_a_long_search(string set, int count)
    {
        var ratios = AnsweredProblem.Read(set)[..count].Select(answered =>
            Solver.Solve(answered.Problem, new() { Objective = Objective.Fair }).Evaluation.FairUserBpsHz
            / LongSearch.Best(answered.Problem, Objective.Fair, 24).FairUserBpsHz).ToArray();

        Assert.InRange(ratios.Average(), 0.9985, 1.02);
        Assert.InRange(ratios.Min(), 0.985, 1.02);
    }

    [Fact]
    public void One_hotspot_gets_the_full_array_gain()
    {
        var solution = Solver.Solve(new(AntennaArray.Rectangular(3, 7), 1, [new(new(25, -10), 3)]));
        Assert.Equal(Math.Log2(1 + 21 * Math.Pow(10, 0.3)), solution.Evaluation.UtilityBpsHz, 1e-4);
    }

    [Fact]
    public void A_warm_start_follows_moved_hotspots_and_never_ends_below_where_it_began()
    {
        double warmTotal = 0, coldTotal = 0;
        for (var seed = 0; seed < 20; seed++)
        {
            var before = RandomCells.Draw(seed);
            var (weights, after) = (Solver.Solve(before).Weights, RandomCells.MovedByADegree(before, seed));
            warmTotal += Solver.Solve(after, new() { WarmStart = weights }).Evaluation.UtilityBpsHz;
            coldTotal += Solver.Solve(after).Evaluation.UtilityBpsHz;

            var again = Solver.Solve(before, new() { WarmStart = weights, Trials = 0, MaxIterations = 5 });
            Assert.True(again.Evaluation.UtilityBpsHz >= Solver.Evaluate(before, weights).UtilityBpsHz * (1 - 1e-4));
        }

        Assert.InRange(warmTotal / coldTotal, 0.995, 1.005);
    }

    [Fact]
    public void A_warm_start_wakes_a_beam_that_is_needed_and_silences_one_that_is_not()
    {
        var left = new Problem(AntennaArray.Linear(8), 2, [new(new(-30, 0), 20) { Section = 0 }]);
        var right = left with { Hotspots = [new(new(30, 0), 20) { Section = 1 }] };

        var solution = Solver.Solve(right, new() { WarmStart = Solver.Solve(left).Weights, Trials = 0 });

        Assert.All(solution.Weights.Beam(0).ToArray(), weight => Assert.Equal(Complex.Zero, weight));
        Assert.Equal(Math.Log2(801), solution.Evaluation.UtilityBpsHz, 1e-3);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(150)]
    public void One_seed_gives_one_answer_on_any_number_of_threads(int? starts)
    {
        var problem = RandomCells.Draw(1, rows: 8, columns: 16, hotspots: starts is null ? 48 : 6, beams: 4);
        Complex[] On(int threads, ulong seed = 9) => Solver.Solve(problem, new() { Threads = threads, Seed = seed, Trials = starts }).Weights.Values.ToArray();

        var alone = On(1);

        Assert.Equal(alone, On(2));
        Assert.Equal(alone, On(5));
        Assert.NotEqual(alone, On(1, seed: 10));
    }

    [Fact]
    public void A_deadline_or_a_cancellation_gives_feasible_weights_and_says_so()
    {
        var problem = RandomCells.Live(1);
        var late = Solver.Solve(problem, new() { TimeLimit = TimeSpan.Zero });
        var cancelled = Solver.Solve(problem, null, new CancellationToken(canceled: true));
        var endless = Solver.Solve(problem, new() { Trials = 5_000_000, TimeLimit = TimeSpan.FromMilliseconds(100) });

        Assert.Equal([StopReason.Deadline, StopReason.Cancelled, StopReason.Deadline], [late.StopReason, cancelled.StopReason, endless.StopReason]);
        Assert.All([late, cancelled, endless], solution => Assert.True(solution.Weights.IsFeasible() && solution.Evaluation.UtilityBpsHz > 0));
    }

    [Fact]
    public void A_cancelled_warm_solve_keeps_what_it_had()
    {
        var problem = RandomCells.Draw(5);
        var first = Solver.Solve(problem);
        var second = Solver.Solve(problem, new() { WarmStart = first.Weights }, new CancellationToken(canceled: true));
        Assert.Equal(first.Evaluation.UtilityBpsHz, second.Evaluation.UtilityBpsHz, 1e-2);
    }

    [Theory]
    [InlineData(Objective.Rate)]
    [InlineData(Objective.Fair)]
    public void Awkward_problems_get_feasible_weights_no_worse_than_sub_beam_composition(Objective objective)
    {
        for (var seed = 0; seed < 400; seed++)
        {
            var problem = AwkwardProblems.Draw(seed);
            var solution = Solver.Solve(problem, new() { Objective = objective });
            Assert.True(solution.Weights.IsFeasible() && double.IsFinite(solution.Evaluation.UtilityBpsHz), $"seed {seed}");
            if (problem.Hardware.RestrictsWeights)
                continue;
            var (ours, simple) = (solution.Evaluation, Solver.Solve(problem, new() { Method = Method.Sbc }).Evaluation);
            var (found, floor) = objective == Objective.Rate ? (ours.UtilityBpsHz, simple.UtilityBpsHz) : (ours.FairUserBpsHz, simple.FairUserBpsHz);
            Assert.True(found >= 0.99 * floor, $"seed {seed}: {found} against {floor}");
        }
    }

    [Fact]
    public void Antennas_stay_under_full_power_where_that_is_better()
    {
        var loads = AnsweredProblem.Read("small-array").Select(answered => Solver.Solve(answered.Problem).Weights)
            .SelectMany(weights => Enumerable.Range(0, 8).Select(m => 8 * weights.AntennaPower(m)));
        Assert.Contains(loads, load => load < 0.8);
    }
}
