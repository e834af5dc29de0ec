using System.Numerics;

namespace BeamCluster.Beamforming.Tests;

public sealed class LandscapeTests
{
    public static TheoryData<int, Objective> WidthsAndObjectives { get; } = new MatrixTheoryData<int, Objective>([512, 256, 128, 0], [Objective.Rate, Objective.Fair]);

    [Theory]
    [MemberData(nameof(WidthsAndObjectives))]
    public void Utility_and_gradient_match_the_plain_model_at_every_length(int bits, Objective objective)
    {
        for (var size = 1; size <= 35; size++)
        {
            var problem = RandomCells.Draw(size, rows: 1 + size % 2, columns: size, hotspots: 36 - size, beams: 1 + size % 5);
            var weights = RandomWeights(problem, size);
            var (value, gradient) = new PlainModel(problem, objective).Evaluate(PlainModel.MatrixOf(new(problem.Array.Count, weights)));
            foreach (var (precision, tolerance) in new[] { (Precision.Double, 1e-10), (Precision.Single, 2e-4) })
            {
                using var landscape = Landscape.Create(ProblemLinks.Designed(problem, objective), precision, bits);
                var found = new Complex[weights.Length];
                Assert.Equal(value, landscape.Evaluate(weights, found), tolerance * (1 + Math.Abs(value)));
                Assert.InRange((PlainModel.MatrixOf(new(problem.Array.Count, found)) - gradient).FrobeniusNorm(), 0, tolerance * gradient.FrobeniusNorm());
            }
        }
    }

    [Theory]
    [MemberData(nameof(WidthsAndObjectives))]
    public void The_gradient_matches_differences_with_spread_background_victims_and_ceilings(int bits, Objective objective)
    {
        var problem = Everything();
        using var landscape = Landscape.Create(ProblemLinks.Designed(problem, objective), Precision.Double, bits);
        var (weights, gradient) = (RandomWeights(problem, 1), new Complex[problem.Array.Count * problem.BeamCount]);
        landscape.Evaluate(weights, gradient);
        for (var i = 0; i < weights.Length; i++)
        {
            var difference = new Complex(Slope(i, 1e-7), Slope(i, new(0, 1e-7)));
            Assert.InRange((difference - gradient[i]).Magnitude, 0, 1e-5 * (1 + gradient[i].Magnitude));
        }

        double Slope(int i, Complex step) => (Shifted(i, step) - Shifted(i, -step)) / (2 * step.Magnitude);

        double Shifted(int i, Complex step) => landscape.Evaluate([.. weights.Select((weight, j) => j == i ? weight + step : weight)]);
    }

    [Fact]
    public void A_victim_has_the_rate_of_the_formula()
    {
        var victim = new Victim(new(new(0, 0), 10, 3), SinrAlone: 50, Share: 0.25);
        var problem = new Problem(AntennaArray.Linear(4), 1, [new(new(0, 0), 0) { Section = 0 }]) { Victims = [victim] };

        // Equal weights give a gain of 4 at boresight.
        var score = Solver.DesignScore(problem, new(4, [0.5, 0.5, 0.5, 0.5]), Objective.Rate);

        Assert.Equal(Math.Log2(1 + 4) + 0.25 * Math.Log2(1 + 50.0 / (1 + 10 * 4)), score, 1e-12);
    }

    [Fact]
    public void A_very_weak_link_keeps_its_relative_accuracy_in_single_precision()
    {
        var problem = new Problem(AntennaArray.Linear(1), 1, [new(default, -69) { Section = 0 }]);
        using var landscape = Landscape.Create(ProblemLinks.Designed(problem, Objective.Rate), Precision.Single);
        Assert.Equal(1, landscape.Evaluate([1]) / Math.Pow(10, -6.9), 1e-5);
    }

    [Fact]
    public void Changing_one_antenna_scores_as_a_whole_evaluation_and_can_be_undone()
    {
        var problem = Everything();
        var links = ProblemLinks.Designed(problem, Objective.Fair);
        using Landscape stepwise = Landscape.Create(links, Precision.Double), whole = Landscape.Create(links, Precision.Double);
        var weights = RandomWeights(problem, 2);
        stepwise.Evaluate(weights);
        stepwise.ChangeAntenna(1, [0.3, 0.2]);
        stepwise.UndoChange();

        weights[4] += new Complex(0.1, -0.05);
        weights[problem.Array.Count + 4] += 0.02;
        Assert.Equal(whole.Evaluate(weights), stepwise.ChangeAntenna(4, [new(0.1, -0.05), 0.02]), 1e-9);
    }

    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    [InlineData(0)]
    public void Pricing_power_reaches_in_200_iterations_what_the_spheres_alone_do_not(int bits)
    {
        var problem = RandomCells.Draw(3, rows: 4, columns: 8, hotspots: 12, beams: 3);
        var links = ProblemLinks.Designed(problem, Objective.Fair);
        using var landscape = Landscape.Create(links, Precision.Single, bits);
        var weights = RandomWeights(problem, 3);
        var plain = landscape.Climb(weights.ToArray(), new(0, 200), default).Value;

        landscape.SteerNulls(weights);
        StartingPoints.ShareOutPower(weights, problem.Array.Count);
        landscape.ClimbPriced(weights, new double[weights.Length], new(0, 150), default);
        var priced = landscape.Climb(weights, new(0, 50), default).Value;

        Assert.True(priced > plain + 0.005, $"priced {priced}, plain {plain}");
    }

    [Fact]
    public void Threads_that_share_the_products_climb_to_the_same_bits()
    {
        var problem = RandomCells.Draw(8, rows: 8, columns: 20, hotspots: 70, beams: 3);
        var summits = new[] { 1, 2, 4 }.Select(threads =>
        {
            using var landscape = Landscape.Create(ProblemLinks.Designed(problem, Objective.Rate), Precision.Single);
            var weights = RandomWeights(problem, 8);
            landscape.Threads = threads;
            landscape.Climb(weights, new(0, 300), default);
            return weights;
        }).ToArray();

        Assert.All(summits, weights => Assert.Equal(summits[0], weights));
    }

    [Fact]
    public void Iterations_allocate_nothing()
    {
        var problem = Everything();
        using var landscape = Landscape.Create(ProblemLinks.Designed(problem, Objective.Fair), Precision.Single);
        var (weights, prices) = (RandomWeights(problem, 4), new double[problem.Array.Count * problem.BeamCount]);
        Climb(2);

        var (bytes, held, evaluations) = (GC.GetAllocatedBytesForCurrentThread(), landscape.Bytes, landscape.Evaluations);
        Climb(60);

        Assert.Equal((bytes, held), (GC.GetAllocatedBytesForCurrentThread(), landscape.Bytes));
        Assert.True(landscape.Evaluations > evaluations + 40);

        void Climb(int iterations)
        {
            landscape.ClimbPriced(weights, prices, new(0, iterations), default);
            landscape.Climb(weights, new(0, iterations), default);
        }
    }

    private static Problem Everything()
    {
        var problem = RandomCells.Draw(7, rows: 2, columns: 5, hotspots: 5);
        return problem with
        {
            Hotspots = [.. problem.Hotspots.Select(hotspot => hotspot with { AzimuthSpreadDeg = 3, ElevationSpreadDeg = 1 })],
            Background = new(0.1),
            Victims = [new(new(new(70, -1), 12, 20) { AzimuthSpreadDeg = 1 }, 30, 0.4)],
            QuietDirections = [new(new(10, 20), -25)],
        };
    }

    private static Complex[] RandomWeights(Problem problem, int seed)
    {
        var (random, count) = (new Random(seed), problem.Array.Count * problem.BeamCount);
        return [.. Enumerable.Range(0, count).Select(_ => Complex.FromPolarCoordinates((0.5 + random.NextDouble() / 2) / Math.Sqrt(count), Math.Tau * random.NextDouble()))];
    }
}
