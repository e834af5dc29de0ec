using System.Numerics;
using CsCheck;

namespace BeamCluster.Beamforming.Tests;

public sealed class PublishedMethodTests
{
    public static TheoryData<string> AnsweredSets =>
        ["k4-l1", "k16-l1", "k8-l2", "k16-l2-46dbm", "k32-l4-46dbm", "k64-l4-m256", "small-array"];

    [Theory]
    [MemberData(nameof(AnsweredSets))]
    public void Sbc_matches_the_reference(string set) =>
        Assert.All(AnsweredProblem.Read(set), known => Assert.Equal(known["sbc"], Utility(known.Problem, Method.Sbc), 1e-6));

    [Theory]
    [InlineData("k4-l1")]
    [InlineData("k16-l1")]
    [InlineData("k8-l2")]
    public void Gp_matches_the_reference_mean(string set)
    {
        var problems = AnsweredProblem.Read(set);
        Assert.Equal(1, problems.Sum(known => Utility(known.Problem, Method.Gp)) / problems.Sum(known => known["gp"]), 0.003);
    }

    [Theory]
    [InlineData(Method.Sbc)]
    [InlineData(Method.Posbc)]
    [InlineData(Method.Mev)]
    [InlineData(Method.Sdr)]
    [InlineData(Method.Gp)]
    public void One_hotspot_gets_the_full_array_gain(Method method)
    {
        var problem = new Problem(AntennaArray.Rectangular(3, 5), 1, [new(new(37, -12), SnrDb: 10)]);
        Assert.Equal(Math.Log2(1 + 10 * 15), Utility(problem, method), 1e-7);
    }

    [Fact]
    public void Every_result_is_feasible_and_under_the_bound()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var problem = AwkwardProblems.Draw(seed);
            var bound = UpperBound.Of(problem).BpsHz;
            foreach (var method in Enum.GetValues<Method>().Where(method => problem.BeamCount == 1 || method is not (Method.Mev or Method.Sdr)))
            {
                var solution = Solver.Solve(problem, new()
                {
                    Method = method,
                    Objective = (Objective)(seed % 2),
                    SdrDraw = (SdrDraw)(seed / 2 % 2),
                    Trials = method == Method.Auto ? 2 : 20,
                    GradientProjection = new() { MaxIterations = 50 },
                });
                var utility = solution.Evaluation.UtilityBpsHz;
                Assert.True(solution.Weights.IsFeasible(), $"{method} is not feasible on problem {seed}");
                Assert.True(utility >= 0 && utility <= bound, $"{method} has {utility} against a bound of {bound} on problem {seed}");
            }
        }
    }

    [Fact]
    public void Gp_never_descends()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var problem = PointsOnIdealHardware(AwkwardProblems.Draw(seed));
            var settings = new GradientProjectionOptions { FirstStep = seed % 2 == 0 ? 1 : 50, StepFactor = seed % 3 == 0 ? 0.5 : 0.1 };
            var reached = Utility(problem, Method.Sbc);
            for (var iterations = 1; iterations <= 20; iterations++)
            {
                var options = new SolverOptions { Method = Method.Gp, GradientProjection = settings with { MaxIterations = iterations } };
                var next = Solver.Solve(problem, options).Evaluation.UtilityBpsHz;
                Assert.True(next >= reached * (1 - 1e-10), $"Step {iterations} on problem {seed} fell from {reached} to {next}");
                reached = next;
            }
        }
    }

    [Fact]
    public void Gp_obeys_its_settings()
    {
        var problem = AnsweredProblem.Read("k8-l2")[0].Problem;
        Solution Run(GradientProjectionOptions settings) => Solver.Solve(problem, new() { Method = Method.Gp, GradientProjection = settings });
        var (start, usual) = (Utility(problem, Method.Sbc), Run(new()));

        Assert.Equal(StopReason.Converged, usual.StopReason);
        Assert.Equal(StopReason.IterationLimit, Run(new() { MaxIterations = 3 }).StopReason);
        Assert.InRange(Run(new() { Tolerance = 0.05 }).Evaluation.UtilityBpsHz, start, usual.Evaluation.UtilityBpsHz - 0.01);
        Assert.InRange(Run(new() { FirstStep = 1e-9 }).Evaluation.UtilityBpsHz, start, start + 1e-4);

        // A step must gain nearly all that the gradient predicts, which only a short one does.
        var (bold, timid) = (Run(new() { MaxIterations = 1 }), Run(new() { MaxIterations = 1, Sigma = 0.999 }));
        Assert.InRange(timid.Evaluation.UtilityBpsHz, start, bold.Evaluation.UtilityBpsHz - 0.01);
    }

    [Fact]
    public void The_projection_is_the_nearest_feasible_point()
    {
        // On a convex set, P is nearest to W exactly when no feasible Z has an acute angle between W - P and Z - P.
        var weights = Gen.Select(Gen.Double[-1, 1], Gen.Double[-1, 1], (re, im) => new Complex(re, im) * 0.6).Array[8];
        Gen.Select(weights, weights).Sample(
            (given, other) =>
            {
                var nearest = new BeamWeights(4, given).Project();
                var rival = new BeamWeights(4, other).Project().Values.ToArray();
                var cosine = nearest.Values.ToArray().Select((p, i) => (Complex.Conjugate(given[i] - p) * (rival[i] - p)).Real).Sum();
                return nearest.IsFeasible() && cosine <= 1e-12;
            },
            iter: 2000,
            threads: 1);
    }

    [Fact]
    public void Posbc_with_one_beam_starts_at_sbc_and_gains_with_trials()
    {
        foreach (var known in AnsweredProblem.Read("k16-l1").Take(20))
        {
            double[] utilities = [.. new[] { 1, 10, 100, 1000 }.Select(trials => Utility(known.Problem, Method.Posbc, trials))];
            Assert.Equal(known["sbc"], utilities[0], 1e-6);
            Assert.Equal(utilities.Order(), utilities);
            Assert.True(utilities[^1] > utilities[0]);
        }
    }

    [Fact]
    public void Posbc_designs_each_section_as_if_it_were_alone()
    {
        var problem = AnsweredProblem.Read("k8-l2")[0].Problem;
        var alone = new Problem(problem.Array, 1, [.. problem.Hotspots.Where(hotspot => hotspot.Section == 0)]);
        var (both, first) = (Solver.Solve(problem, new() { Method = Method.Posbc }), Solver.Solve(alone, new() { Method = Method.Posbc }));
        for (var m = 0; m < problem.Array.Count; m++)
            Assert.Equal(0, (both.Weights[m, 0] * Math.Sqrt(2) - first.Weights[m, 0]).Magnitude, 1e-12);
    }

    [Theory]
    [InlineData(Method.Mev, SdrDraw.UnitCircle)]
    [InlineData(Method.Sdr, SdrDraw.UnitCircle)]
    [InlineData(Method.Sdr, SdrDraw.Gaussian)]
    public void Rounding_the_relaxation_runs_every_antenna_at_full_power_near_the_best_known(Method method, SdrDraw draw)
    {
        var problems = AnsweredProblem.Read("k4-l1");
        var solutions = problems.Select(known => Solver.Solve(known.Problem, new() { Method = method, SdrDraw = draw })).ToArray();
        Assert.All(solutions, solution => Assert.All(Enumerable.Range(0, 48), m => Assert.Equal(1, 48 * solution.Weights.AntennaPower(m), 1e-9)));
        var share = solutions.Sum(solution => solution.Evaluation.UtilityBpsHz) / problems.Sum(known => known["bestKnown"]);
        Assert.InRange(share, method == Method.Mev ? 0.9 : 0.985, 1);
    }

    [Theory]
    [InlineData(Method.Posbc, "k8-l2")]
    [InlineData(Method.Sdr, "k16-l1")]
    public void One_seed_gives_one_answer_however_the_trials_are_split(Method method, string set)
    {
        var problem = AnsweredProblem.Read(set)[0].Problem;
        var options = new SolverOptions { Method = method, Trials = 70_000, Seed = 7, Threads = 1 };
        Assert.True(SolveJob.Prepare(problem, options, default).ChunkCount > 2);

        var alone = Solver.Solve(problem, options).Weights.Values.ToArray();
        Assert.Equal(alone, Solver.Solve(problem, options with { Threads = 3 }).Weights.Values.ToArray());
        Assert.NotEqual(alone, Solver.Solve(problem, options with { Seed = 8 }).Weights.Values.ToArray());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void Lanes_of_every_width_pick_the_winner_of_a_plain_loop(int bits)
    {
        var problem = new Problem(AntennaArray.Linear(7), 1, [.. AnsweredProblem.Read("k16-l1")[0].Problem.Hotspots.Take(5)]);
        Complex[][] matched = [.. problem.Hotspots.Select(hotspot => problem.Array.Signature(hotspot.Direction).Select(h => h / Math.Sqrt(7)).ToArray())];
        var expected = Enumerable.Range(3, 37).Max(trial =>
        {
            var random = new SeededRandom(5, trial * Limits.MaxBeams);
            Complex[] phases = [.. matched.Select(_ => random.NextPhasor())];
            Complex[] sum = [.. Enumerable.Range(0, 7).Select(m => matched.Select((beam, i) => beam[m] * phases[i]).Aggregate(Complex.Add))];
            return Solver.Evaluate(problem, new BeamWeights(7, sum).Project()).UtilityBpsHz;
        });

        var (winner, reason) = (new Complex[7], StopReason.Completed);
        var trials = new RandomTrials(ProblemLinks.Reported(problem), 0, [.. matched.SelectMany(beam => beam)], TrialDraw.UnitCircle, false, 5);
        Assert.Equal(expected, trials.Run(3, 40, winner, default, ref reason, bits) / Math.Log(2), 1e-12);
        Assert.Equal(expected, Solver.Evaluate(problem, new(7, winner)).UtilityBpsHz, 1e-12);
    }

    [Theory]
    [InlineData(Method.Posbc)]
    [InlineData(Method.Mev)]
    [InlineData(Method.Sdr)]
    [InlineData(Method.Gp)]
    public void A_spent_time_limit_still_gives_feasible_weights(Method method)
    {
        var options = new SolverOptions { Method = method, Trials = 1_000_000, TimeLimit = TimeSpan.Zero };
        var solution = Solver.Solve(AnsweredProblem.Read("k16-l1")[0].Problem, options);
        Assert.Equal(StopReason.Deadline, solution.StopReason);
        Assert.True(solution.Weights.IsFeasible() && solution.Evaluation.UtilityBpsHz > 0);
    }

    [Theory]
    [InlineData(Method.Mev)]
    [InlineData(Method.Sdr)]
    public void A_one_beam_method_refuses_two_beams(Method method)
    {
        var refusal = Assert.Throws<InvalidInputException>(() => Utility(AnsweredProblem.Read("k8-l2")[0].Problem, method));
        Assert.Contains("makes one beam, not 2", refusal.Message);
    }

    private static double Utility(Problem problem, Method method, int? trials = null) =>
        Solver.Solve(problem, new() { Method = method, Trials = trials }).Evaluation.UtilityBpsHz;

    private static Problem PointsOnIdealHardware(Problem problem) =>
        new(problem.Array, problem.BeamCount, [.. problem.Hotspots.Select(hotspot => hotspot with { AzimuthSpreadDeg = 0 })]);
}
