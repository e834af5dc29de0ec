using System.Numerics;

namespace BeamCluster.Beamforming.Tests;

public class IdleBeamTests
{
    private static readonly CellSite Site = new("c", new(14.7, -17.45), 250);

    [Theory]
    [InlineData(4, 12, 1)]
    [InlineData(4, 12, 2)]
    [InlineData(4, 12, 4)]
    [InlineData(8, 8, 3)]
    [InlineData(16, 32, 2)]
    [InlineData(1, 1, 1)]
    public void Each_beam_covers_its_part_of_the_sector_without_a_hole(int rows, int columns, int beams)
    {
        var site = Site with { Array = AntennaArray.Rectangular(rows, columns), BeamCount = beams };
        var (panel, antennas) = (new Panel(site), Physics.Rectangle(site, rows, columns));

        var weights = IdleBeam.For(panel);

        // Spreading the power evenly over the sector's 1.73 of sine space, out of 2, leaves the gain of the rows and a little more.
        Assert.True(weights.IsFeasible());
        for (var azimuthDeg = -57.0; azimuthDeg <= 57; azimuthDeg += 0.7)
        {
            var user = Physics.Seen(panel.Ground.PlaceOf(GroundOffset.Towards(250 + azimuthDeg, 700)), 1.5, site.Position);
            var beam = Enumerable.Range(0, beams)
                .Single(b => IdleBeam.AzimuthRange(site, b) is var (from, to) && from <= azimuthDeg && azimuthDeg < to);
            Assert.InRange(Physics.Gain(antennas, weights.Beam(beam), user, Physics.WavelengthM(site)) / rows, 0.15, 3);
        }
    }

    [Fact]
    public void It_is_on_the_hardwares_grid_and_undoes_the_calibration()
    {
        var random = new Random(7);
        var hardware = new Hardware
        {
            PhaseBits = 4,
            GainStepDb = 1,
            GainRangeDb = 15,
            FailedElements = [3, 17],
            Calibration = [.. Enumerable.Range(0, 48).Select(_ => Complex.FromPolarCoordinates(1, Math.Tau * random.NextDouble()))],
        };
        var (real, ideal) = (new Panel(Site with { Hardware = hardware }), new Panel(Site));

        var weights = IdleBeam.For(real);

        Assert.True(weights.IsFeasible());
        foreach (var (i, weight) in weights.Values.ToArray().Index())
        {
            Assert.Equal(i % 48 is 3 or 17, weight == Complex.Zero);
            Assert.Equal(0, Math.IEEERemainder(weight.Phase, Math.Tau / 16), 1e-9);
            Assert.Equal(0, weight == Complex.Zero ? 0 : Math.IEEERemainder(20 * Math.Log10(weight.Magnitude * Math.Sqrt(48)), 1), 1e-9);
        }

        Assert.Equal(SectorCoverage.WeakestGainDbi(ideal, IdleBeam.For(ideal)), SectorCoverage.WeakestGainDbi(real, weights), 3.0);
    }

    [Fact]
    public void A_ring_covers_a_full_circle()
    {
        var panel = new Panel(
            Site with { Array = AntennaArray.Circular(16, facingOutward: true, pattern: ElementPattern.Tr38901), Sector = new(360), TiltDeg = 0 });

        Assert.InRange(SectorCoverage.WeakestGainDbi(panel, IdleBeam.For(panel)), -8, 8);
    }

    [Fact]
    public void Alike_cells_share_one_design_and_unlike_ones_do_not()
    {
        var weights = IdleBeam.For(new(Site));

        Assert.Same(weights, IdleBeam.For(new(new("other", new(50, 8), 10) { Array = AntennaArray.Rectangular(4, 12) })));
        Assert.NotSame(weights, IdleBeam.For(new(Site with { Sector = new(65) })));
        Assert.Equal(Complex.Zero, IdleBeam.For(new(Site with { Hardware = new() { FailedElements = [5] } }))[5, 0]);
    }

    [Fact]
    public void The_weakest_gain_is_at_the_edge_for_one_element_and_in_a_null_for_a_narrow_beam()
    {
        var single = new Panel(Site with { Array = AntennaArray.Linear(1, pattern: ElementPattern.Tr38901), BeamCount = 1 });
        var panel = new Panel(Site with { BeamCount = 1 });
        var narrow = Solver.Solve(panel.Site.ProblemFor([new(new(0, 3), 10)])).Weights;

        Assert.Equal(8 - 12 * Math.Pow(60.0 / 65, 2), SectorCoverage.WeakestGainDbi(single, Transmitter.FullPower), 1.3);
        Assert.True(SectorCoverage.WeakestGainDbi(panel, narrow) < SectorCoverage.WeakestGainDbi(panel, IdleBeam.For(panel)) - 15);
    }

    [Fact]
    public void A_background_share_lifts_the_weakest_gain()
    {
        var panel = new Panel(Site);
        var problem = panel.Site.ProblemFor(
            [panel.HotspotOf(GroundOffset.Towards(230, 400), 30, 0), panel.HotspotOf(GroundOffset.Towards(280, 500), 30, 0)]);
        var options = new SolverOptions { Objective = Objective.Fair };

        var (bare, covered) =
            (Solver.Solve(problem, options), Solver.Solve(problem with { Background = SectorCoverage.Background(panel, 0.05) }, options));

        Assert.True(SectorCoverage.WeakestGainDbi(panel, covered.Weights) > SectorCoverage.WeakestGainDbi(panel, bare.Weights) + 3);
        Assert.Null(SectorCoverage.Background(panel, 0));
    }
}
