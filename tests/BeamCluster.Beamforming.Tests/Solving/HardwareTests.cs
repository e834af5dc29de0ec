using System.Numerics;

namespace BeamCluster.Beamforming.Tests;

public sealed class HardwareTests
{
    private static readonly Hardware[] Radios =
    [
        new() { PhaseBits = 6 },
        new() { PhaseBits = 1 },
        new() { GainStepDb = 0.5 },
        new() { GainRangeDb = 8 },
        new() { GainStepDb = 2, GainRangeDb = 7, PhaseBits = 4, FailedElements = [0, 5] },
        new() { PhaseOnly = true },
        new() { PhaseOnly = true, PhaseBits = 3, FailedElements = [2] },
        new() { FailedElements = [1, 3] },
    ];

    [Fact]
    public void Stepped_weights_are_on_the_grid_and_beat_the_reference()
    {
        var problems = AnsweredProblem.Read("stepped");
        var total = problems.Sum(answered =>
        {
            var solution = Solver.Solve(answered.Problem);
            AssertSettable(answered.Problem, solution);
            Assert.Equal(PlainModel.Delivered(answered.Problem, solution.Weights, 1), solution.Evaluation.UtilityBpsHz, 1e-8);
            return solution.Evaluation.UtilityBpsHz;
        });

        Assert.True(total >= problems.Sum(answered => answered["reference"]));
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Sbc)]
    [InlineData(Method.Posbc)]
    [InlineData(Method.Gp)]
    public void Every_method_honours_every_kind_of_radio(Method method)
    {
        foreach (var (index, hardware) in Radios.Index())
        {
            for (var beams = 1; beams <= 3; beams++)
            {
                var problem = RandomCells.Draw(index, rows: 2, columns: 5, hotspots: 3, beams: beams) with { Hardware = hardware };
                AssertSettable(problem, Solver.Solve(problem, new() { Method = method, GradientProjection = new() { MaxIterations = 100 } }));
            }
        }
    }

    [Fact]
    public void Searching_beats_rounding_the_ideal_design()
    {
        var ideal = RandomCells.Draw(11);
        var weights = Solver.Solve(ideal).Weights;
        foreach (var hardware in Radios.Where(radio => radio.PhaseBits is not null || radio.PhaseOnly || radio.FailedElements.Count > 0))
        {
            var real = ideal with { Hardware = hardware };
            var (searched, rounded) = (Solver.Solve(real).Evaluation.UtilityBpsHz, Solver.Evaluate(real, HardwareFit.Round(weights, hardware)).UtilityBpsHz);
            Assert.True(searched > 1.03 * rounded, $"{hardware}: {searched} against {rounded}");
        }
    }

    [Fact]
    public void A_warm_solve_keeps_good_stepped_weights()
    {
        var problem = AnsweredProblem.Read("stepped")[0].Problem;
        var first = Solver.Solve(problem);
        Assert.True(Solver.Solve(problem, new() { WarmStart = first.Weights }).Evaluation.UtilityBpsHz >= first.Evaluation.UtilityBpsHz - 1e-4);
    }

    [Fact]
    public void The_weights_sent_undo_the_calibration()
    {
        Complex[] responses = [.. Enumerable.Range(0, 8).Select(m => Complex.FromPolarCoordinates(0.5, m * m))];
        var problem = new Problem(AntennaArray.Linear(8), 1, [new(default, 0)]) { Hardware = new() { Calibration = responses } };
        var solution = Solver.Solve(problem);

        var field = responses.Select((response, m) => response * solution.Weights[m, 0]).Aggregate(Complex.Add);
        Assert.Equal(0.25 * 8, field.Magnitude * field.Magnitude, 1e-3);
        Assert.Equal(Math.Log2(3), solution.Evaluation.UtilityBpsHz, 1e-3);
    }

    [Fact]
    public void A_gain_range_too_small_for_the_beams_is_refused()
    {
        var problem = RandomCells.Draw(0, beams: 2) with { Hardware = new() { GainStepDb = 2, GainRangeDb = 3.5 } };
        var violation = Assert.Single(Assert.Throws<InvalidInputException>(() => Solver.Solve(problem)).Violations);
        Assert.Equal(("hardware.gain_range_db", "3.5"), (violation.Field, violation.Value));
    }

    private static void AssertSettable(Problem problem, Solution solution)
    {
        var (hardware, weights, fullScale) = (problem.Hardware, solution.Weights, 1 / Math.Sqrt(problem.Array.Count));
        Assert.True(weights.IsFeasible());
        for (var beam = 0; beam < weights.BeamCount; beam++)
        {
            var (phaseCodes, gainCodes) = (hardware.PhaseCodes(weights, beam), hardware.GainCodes(weights, beam));
            for (var m = 0; m < weights.AntennaCount; m++)
            {
                var weight = weights[m, beam];
                if (hardware.FailedElements.Contains(m) || !solution.Sections.Contains(beam))
                {
                    Assert.Equal(Complex.Zero, weight);
                    continue;
                }

                var magnitude = hardware.PhaseOnly ? fullScale / Math.Sqrt(weights.BeamCount)
                    : hardware.GainStepDb is { } step ? fullScale * Math.Pow(10, -gainCodes[m] * step / 20) : weight.Magnitude;
                var phase = hardware.PhaseBits is { } bits ? Math.Tau * phaseCodes[m] / (1 << bits) : weight.Phase;
                Assert.InRange((weight - Complex.FromPolarCoordinates(magnitude, phase)).Magnitude, 0, 1e-12);
                Assert.InRange(20 * Math.Log10(fullScale / weight.Magnitude), -1e-9, (hardware.GainRangeDb ?? 400) + 1e-9);
            }
        }
    }
}
