namespace BeamCluster.Beamforming.Tests;

public sealed class RealCrowdsTests
{
    [Fact]
    public void Designs_for_spread_users_deliver_what_they_report_and_match_the_reference()
    {
        var problems = AnsweredProblem.Read("spread");
        var delivered = problems.Sum(answered =>
        {
            var solution = Solver.Solve(answered.Problem);
            var scattered = PlainModel.Delivered(answered.Problem, solution.Weights, 300);
            Assert.InRange(solution.Evaluation.UtilityBpsHz / scattered, 0.98, 1.02);
            return scattered;
        });

        Assert.InRange(delivered / problems.Sum(answered => answered["referenceDelivered"]), 0.99, 1.02);
    }

    [Theory]
    [InlineData(0, 4)]
    [InlineData(6, 6)]
    [InlineData(15, 0.5)]
    [InlineData(40, 15)]
    public void The_reported_utility_holds_for_spreads_of_any_shape(double azimuthSpreadDeg, double elevationSpreadDeg)
    {
        var problem = RandomCells.Draw(2, rows: 8, columns: 8, hotspots: 6);
        problem = problem with { Hotspots = [.. problem.Hotspots.Select(hotspot => hotspot with { AzimuthSpreadDeg = azimuthSpreadDeg, ElevationSpreadDeg = elevationSpreadDeg })] };
        var solution = Solver.Solve(problem);

        Assert.InRange(solution.Evaluation.UtilityBpsHz / PlainModel.Delivered(problem, solution.Weights, 3000), 0.98, 1.02);
    }

    [Fact]
    public void A_background_share_lifts_the_weakest_direction_at_little_cost_and_is_not_reported()
    {
        var problem = new Problem(AntennaArray.Rectangular(4, 12), 1, [new(new(20, -3), 10, 50)]);
        var options = new SolverOptions { Objective = Objective.Fair };
        var (bare, covered) = (Solver.Solve(problem, options), Solver.Solve(problem with { Background = new(0.05) }, options));

        Assert.True(WeakestGainDb(covered) > Math.Max(WeakestGainDb(bare) + 30, -20), $"{WeakestGainDb(bare)} dB, then {WeakestGainDb(covered)} dB");
        Assert.InRange(covered.Evaluation.UtilityBpsHz / bare.Evaluation.UtilityBpsHz, 0.95, 1);
        Assert.Equal(Solver.Evaluate(problem, covered.Weights).UtilityBpsHz, covered.Evaluation.UtilityBpsHz);

        double WeakestGainDb(Solution solution) =>
            Enumerable.Range(-110, 221).Min(half => 10 * Math.Log10(solution.Weights.Gain(problem.Array.Signature(new(half / 2.0, -3)), 0)));
    }

    [Theory]
    [InlineData(Objective.Rate, -10)]
    [InlineData(Objective.Rate, -40)]
    [InlineData(Objective.Fair, -20)]
    [InlineData(Objective.Fair, -60)]
    public void Ceilings_are_met_even_on_top_of_a_hotspot(Objective objective, double ceilingDb)
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var problem = RandomCells.Draw(seed, hotspots: 8, beams: 1 + seed % 3);
            problem = problem with { QuietDirections = [new(new(5, 2), ceilingDb), new(problem.Hotspots[0].Direction, ceilingDb)] };
            var solution = Solver.Solve(problem, new() { Objective = objective });

            Assert.All(solution.Evaluation.QuietResults, result =>
            {
                var signature = problem.Array.Signature(result.Asked.Direction);
                Assert.Equal(10 * Math.Log10(Enumerable.Range(0, problem.BeamCount).Sum(beam => solution.Weights.Gain(signature, beam))), result.GainDb, 1e-6);
                Assert.True(result.Met, $"seed {seed}: {result.GainDb} dB");
            });
        }
    }

    [Theory]
    [InlineData(Objective.Rate)]
    [InlineData(Objective.Fair)]
    public void A_ceiling_away_from_the_users_costs_almost_nothing(Objective objective)
    {
        var (problem, options) = (RandomCells.Draw(4), new SolverOptions { Objective = objective });
        var quiet = Solver.Solve(problem with { QuietDirections = [new(new(0, 15), -40), new(new(80, 0), -30)] }, options).Evaluation;

        Assert.All(quiet.QuietResults, result => Assert.True(result.Met));
        Assert.InRange(quiet.UtilityBpsHz / Solver.Solve(problem, options).Evaluation.UtilityBpsHz, 0.98, 1.01);
    }

    [Fact]
    public void A_ceiling_that_the_hardware_cannot_meet_is_reported_as_unmet()
    {
        var problem = new Problem(AntennaArray.Linear(1), 1, [new(default, 10)]) { Hardware = new() { PhaseOnly = true }, QuietDirections = [new(new(40, 0), -10)] };
        var result = Assert.Single(Solver.Solve(problem).Evaluation.QuietResults);

        Assert.False(result.Met);
        Assert.Equal(0, result.GainDb, 1e-9);
    }
}
