namespace BeamCluster.Beamforming.Tests;

public sealed class SectionChoiceTests
{
    private static readonly SolverOptions Fair = new() { Objective = Objective.Fair };

    [Fact]
    public void The_chosen_border_is_about_the_best_of_all_borders()
    {
        var ratios = Enumerable.Range(0, 12).Select(seed =>
        {
            var problem = Unsectioned(RandomCells.Draw(seed, hotspots: 10));
            var byAzimuth = problem.Hotspots.OrderBy(hotspot => hotspot.Direction.AzimuthDeg).ToArray();
            var best = Enumerable.Range(1, 10).Max(cut => Solver.Solve(
                problem with { Hotspots = [.. byAzimuth.Select((hotspot, i) => hotspot with { Section = i < cut ? 0 : 1 })] }, Fair).Evaluation.FairUserBpsHz);
            return Solver.Solve(problem, Fair).Evaluation.FairUserBpsHz / best;
        }).ToArray();

        Assert.InRange(ratios.Average(), 0.995, 1.005);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(7)]
    public void Sections_are_contiguous_and_rise_with_azimuth(int beams)
    {
        var problem = Unsectioned(RandomCells.Draw(beams, hotspots: 24, beams: beams));
        var sections = Solver.Solve(problem).Sections.Zip(problem.Hotspots).OrderBy(pair => pair.Second.Direction.AzimuthDeg).Select(pair => pair.First).ToArray();

        Assert.Equal(sections.Order(), sections);
        Assert.InRange(sections.Distinct().Count(), Math.Min(beams, 4), beams);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void One_tight_crowd_gets_one_beam_with_all_the_power(int beams)
    {
        Hotspot[] crowd = [.. Enumerable.Range(0, 6).Select(i => new Hotspot(new(10 + 0.05 * i, -3), 5, 10) { AzimuthSpreadDeg = 0.5 })];
        var solution = Solver.Solve(new(AntennaArray.Rectangular(4, 12), beams, crowd), Fair);

        Assert.Single(solution.Sections.Distinct());
        Assert.Equal(Math.Log2(1 + 48 * Math.Pow(10, 0.5)), solution.Evaluation.UtilityBpsHz, 0.05);
    }

    [Fact]
    public void Given_sections_and_fixed_borders_are_kept()
    {
        var problem = new Problem(AntennaArray.Linear(8), 2, [new(new(-40, 0), 10) { Section = 1 }, new(new(-20, 0), 10), new(new(380, 0), 10), new(new(40, 0), 10)]);

        Assert.Equal(1, Solver.Solve(problem).Sections[0]);
        Assert.Equal([1, 0, 0, 1], Solver.Solve(problem with { SectionBordersDeg = [30] }).Sections);
    }

    [Fact]
    public void Steady_demand_keeps_its_sections()
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var problem = RandomCells.Live(seed);
            var first = Solver.Solve(problem, Fair);
            Assert.Equal(first.Sections, Solver.Solve(problem, Fair with { WarmStart = first.Weights }).Sections);
        }
    }

    [Fact]
    public void A_warm_start_from_one_crowd_takes_up_the_idle_beam_for_a_second()
    {
        var one = new Problem(AntennaArray.Rectangular(4, 12), 2, [new(new(30, -3), 10, 20)]);
        var two = one with { Hotspots = [.. one.Hotspots, new(new(-30, -3), 10, 20)] };

        Assert.Equal([1, 0], Solver.Solve(two, Fair with { WarmStart = Solver.Solve(one, Fair).Weights }).Sections);
    }

    private static Problem Unsectioned(Problem problem) => problem with { Hotspots = [.. problem.Hotspots.Select(hotspot => hotspot with { Section = null })] };
}
