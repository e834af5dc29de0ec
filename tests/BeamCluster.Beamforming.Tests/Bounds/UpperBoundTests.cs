using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BeamCluster.Beamforming.Tests;

public sealed class UpperBoundTests
{
    [Theory]
    [MemberData(nameof(PublishedMethodTests.AnsweredSets), MemberType = typeof(PublishedMethodTests))]
    public void It_matches_the_reference(string set) =>
        Assert.All(AnsweredProblem.Read(set), known => Assert.InRange(UpperBound.Of(known.Problem).BpsHz!.Value - known["upperBound"], -2e-5, 1e-4));

    [Theory]
    [InlineData(-40)]
    [InlineData(10)]
    [InlineData(80)]
    public void Orthogonal_hotspots_share_the_array_gain_evenly(double snrDb)
    {
        // On 8 antennas, sines that differ by a multiple of 1/4 give orthogonal signatures.
        Hotspot[] hotspots = [.. new[] { -0.5, 0, 0.25, 0.75 }.Select(sine => new Hotspot(new(180 * double.AsinPi(sine), 0), snrDb))];
        var bound = UpperBound.Of(new(AntennaArray.Linear(8), 1, hotspots));
        Assert.InRange(bound.BpsHz!.Value / Math.Log2(1 + Math.Pow(10, snrDb / 10) * 8 / 4), 1, 1 + 2e-6);
        Assert.Empty(bound.Note);
    }

    [Fact]
    public void It_holds_however_early_the_ascent_stops()
    {
        foreach (var known in AnsweredProblem.Read("k8-l2").Take(10).Concat(AnsweredProblem.Read("small-array")))
        {
            var relaxation = Relaxation.Start(ProblemLinks.Reported(known.Problem), mostRank: 1);
            foreach (var tolerance in new[] { 1e-1, 1e-3, 1e-6 })
            {
                relaxation.Climb(tolerance, default);
                var (value, bound) = Certificate.Of(relaxation, default);
                Assert.InRange(known["upperBound"], value / Math.Log(2) - 1e-6, bound / Math.Log(2) + 1e-5);
            }
        }
    }

    [Fact]
    public void A_cancelled_or_timed_out_search_gives_a_looser_bound_and_says_so()
    {
        var known = AnsweredProblem.Read("k16-l1")[0];
        UpperBound[] bounds = [UpperBound.Of(known.Problem, cancellation: new(true)), UpperBound.Of(known.Problem, new() { TimeLimit = TimeSpan.Zero })];
        Assert.All(bounds, bound => Assert.InRange(bound.BpsHz!.Value, known["upperBound"], 3 * known["upperBound"]));
        Assert.All(bounds, bound => Assert.Contains("ended early", bound.Note));
    }

    [Fact]
    public void It_converges_on_awkward_problems() =>
        Assert.All(Enumerable.Range(0, 300), seed => Assert.DoesNotContain("ended early", UpperBound.Of(AwkwardProblems.Draw(seed)).Note));

    [Fact]
    public void Open_sections_have_no_bound_until_a_solution_closes_them()
    {
        var given = AnsweredProblem.Read("k8-l2")[0].Problem;
        var problem = given with { Hotspots = [.. given.Hotspots.Select(hotspot => hotspot with { Section = null })] };
        Assert.Null(UpperBound.Of(problem).BpsHz);
        Assert.Contains("sections are open", UpperBound.Of(problem).Note);

        var solution = Solver.Solve(problem);
        var bound = UpperBound.Of(problem, sections: solution.Sections);
        Assert.True(bound.BpsHz >= solution.Evaluation.UtilityBpsHz);
        Assert.Contains("these sections only", bound.Note);
        Assert.Contains("leaves out interference", bound.Note);
        Assert.Throws<InvalidInputException>(() => UpperBound.Of(problem, sections: [0, 1]));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(7, 3)]
    [InlineData(21, 150)]
    public void The_factorization_finds_the_largest_eigenvalue(int size, int vectors)
    {
        var random = new Random(size);
        var columns = Matrix<Complex>.Build.Dense(size, vectors, (_, _) => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
        double[] diagonal = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble())];
        var sum = new HermitianMatrix(size);
        foreach (var column in columns.EnumerateColumns())
            sum.Add(column.ToArray(), 2);

        var difference = 4 * columns.ConjugateTransposeAndMultiply(columns) - Matrix<Complex>.Build.DenseDiagonal(size, size, m => diagonal[m]);
        var largest = difference.Evd(Symmetricity.Hermitian).EigenValues.Max(value => value.Real);
        Assert.True(sum.IsBelow(diagonal, largest + 1e-9));
        Assert.False(sum.IsBelow(diagonal, largest - 1e-9));
    }
}
