using System.Numerics;

namespace BeamCluster.Beamforming.Tests;

public class PatternTests
{
    [Theory]
    [InlineData(0, 0, 8, 17)]
    [InlineData(32.5, 0, 5, 14.413)]
    [InlineData(0, -5, 7.929, 14)]
    [InlineData(0, 60, -2.225, -3)]
    [InlineData(200, 0, -22, -8)]
    public void The_standard_patterns_follow_their_formulas(double azimuthDeg, double elevationDeg, double elementDbi, double passiveDbi)
    {
        Assert.Equal(elementDbi, ElementPattern.Tr38901.GainDbi(new(azimuthDeg, elevationDeg)), 1e-3);
        Assert.Equal(passiveDbi, ElementPattern.PassiveSector.GainDbi(new(azimuthDeg, elevationDeg)), 1e-3);
    }

    [Fact]
    public void Cuts_run_clockwise_and_from_the_horizon_towards_the_ground()
    {
        var pattern = new CutPattern("skewed", 15, Cut(360, peakDeg: 20, widthDeg: 60), Cut(360, peakDeg: 5, widthDeg: 10));

        Assert.Equal(15, pattern.GainDbi(new(20, -5)), 1e-9);
        Assert.Equal(12, pattern.GainDbi(new(-10, -5)), 1e-9);
        Assert.Equal(9, pattern.GainDbi(new(50, 0)), 1e-9);
    }

    [Fact]
    public void The_front_to_back_ratio_is_counted_once()
    {
        var pattern = new CutPattern("sector", 15, Cut(360, 0, 60, floorDb: 25), Cut(360, 0, 10, floorDb: 40));

        Assert.Equal(15 - 25, pattern.GainDbi(new(180, 0)), 1e-9);
    }

    [Fact]
    public void A_cut_of_zeros_is_omnidirectional_and_steps_may_be_coarse()
    {
        var pattern = new CutPattern("collinear", 9, new double[72], [0, 20, 0, 10]);

        foreach (var azimuthDeg in new[] { 0.0, 77, 180, -135, 725 })
        {
            Assert.Equal(9, pattern.GainDbi(new(azimuthDeg, 0)), 1e-9);
            Assert.Equal(9 - 10, pattern.GainDbi(new(azimuthDeg, -45)), 1e-9);
            Assert.Equal(9 - 5, pattern.GainDbi(new(azimuthDeg, 45)), 1e-9);
        }
    }

    [Fact]
    public void Bad_cuts_and_groups_are_refused_by_field()
    {
        var cuts = Assert.Throws<InvalidInputException>(() => new CutPattern("", 10, [], [0, double.NaN]));
        var group = Assert.Throws<InvalidInputException>(() => new GroupPattern(ElementPattern.Isotropic, 0));

        Assert.Equal(["horizontal_loss_db", "vertical_loss_db[1]"], cuts.Violations.Select(violation => violation.Field));
        Assert.Equal("count", Assert.Single(group.Violations).Field);
    }

    [Fact]
    public void A_groups_pattern_is_the_field_of_its_elements_phased_to_point_down()
    {
        var site = new CellSite("c", new(0, 0), 0) { TiltDeg = 0 };
        var (antennas, wavelengthM) = (Physics.Rectangle(site, 3, 1, upWavelengths: 0.7), Physics.WavelengthM(site));
        Complex[] feed = [.. antennas.Select(antenna => Complex.FromPolarCoordinates(
            Math.Sqrt(1.0 / 3), Math.Tau * (Far(-8) - antenna).L2Norm() / wavelengthM))];

        var pattern = new GroupPattern(ElementPattern.Isotropic, 3, 0.7, tiltDeg: 8);

        for (var elevationDeg = -90; elevationDeg <= 90; elevationDeg += 2)
            Assert.Equal(Physics.Gain(antennas, feed, Far(elevationDeg), wavelengthM),
                Math.Pow(10, pattern.GainDbi(new(0, elevationDeg)) / 10), 1e-3);
        Assert.Equal(pattern.PeakGainDbi, pattern.GainDbi(new(0, -8)), 1e-9);

        static MathNet.Numerics.LinearAlgebra.Vector<double> Far(double elevationDeg) =>
            1e6 * Physics.Point(0, double.CosPi(elevationDeg / 180), double.SinPi(elevationDeg / 180));
    }

    private static double[] Cut(int count, double peakDeg, double widthDeg, double floorDb = 30) =>
        [.. Enumerable.Range(0, count)
            .Select(i => Math.Min(12 * Math.Pow(Math.IEEERemainder(360.0 * i / count - peakDeg, 360) / widthDeg, 2), floorDb))];
}
