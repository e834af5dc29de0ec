using System.Numerics;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace BeamCluster.Beamforming.Tests;

/// <summary>A wrong sign points a real beam the wrong way while every self-consistent test passes. These are not self-consistent.</summary>
public class ConventionTests
{
    private static readonly CellSite Level = new("level", new(52.52, 13.405), 0) { TiltDeg = 0, BeamCount = 1 };

    public static TheoryData<string> Shapes => ["linear", "rectangular", "circular", "explicit"];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_signature_gives_the_field_summed_from_physical_positions(string shape)
    {
        var random = new Random(1);
        for (var trial = 0; trial < 50; trial++)
        {
            var site = new CellSite("c", new(Between(-80, 80), Between(-180, 180)), Between(-720, 720))
            {
                TiltDeg = Between(-20, 40),
                HeightM = Between(10, 200),
                FrequencyMhz = Between(3000, 6000),
            };
            var (array, antennas) = Build(shape, site, random);
            var panel = new Panel(site with { Array = array });
            var user = panel.Ground.PlaceOf(GroundOffset.Towards(Between(0, 360), Between(3000, 9000)));
            Complex[] weights =
                [.. antennas.Select(_ => Complex.FromPolarCoordinates(Between(0, 1) / antennas.Length, Between(0, Math.Tau)))];

            var modelled = array.Signature(panel.LinkTo(user).Direction)
                .Zip(weights, (h, w) => Complex.Conjugate(h) * w).Aggregate(Complex.Add);

            var physical = Physics.Field(antennas, weights, Physics.Seen(user, 1.5, site.Position), Physics.WavelengthM(site));
            Assert.InRange((modelled - physical).Magnitude, 0, 1e-3);
        }

        double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());
    }

    [Fact]
    public void A_rectangles_signature_is_the_documented_formula()
    {
        var signature = AntennaArray.Rectangular(3, 5, 0.6, 0.8).Signature(new(25, -10));

        var (azimuth, elevation) = (double.DegreesToRadians(25), double.DegreesToRadians(-10));
        for (var m = 0; m < 15; m++)
        {
            var phase = Math.Tau * (m % 5 * 0.6 * Math.Sin(azimuth) * Math.Cos(elevation) - m / 5 * 0.8 * Math.Sin(elevation));
            Assert.InRange((signature[m] - Complex.FromPolarCoordinates(1, phase)).Magnitude, 0, 1e-12);
        }
    }

    [Theory]
    [InlineData(8, 1)]
    [InlineData(1, 8)]
    [InlineData(3, 7)]
    public void One_hotspot_at_azimuth_45_and_elevation_30_gets_full_gain_in_that_physical_direction(int rows, int columns)
    {
        var weights = Solver.Solve(new(AntennaArray.Rectangular(rows, columns), 1, [new(new(45, 30), 10)])).Weights;

        // Facing north, 45 degrees clockwise is north-east.
        var along = Math.Cos(Math.PI / 6) * Math.Sqrt(0.5);
        var gain = Physics.Gain(Physics.Rectangle(Level, rows, columns), weights.Beam(0),
            1e6 * Physics.Point(along, along, 0.5), Physics.WavelengthM(Level));
        Assert.Equal(rows * columns, gain, 1e-2);
    }

    [Fact]
    public void A_calibration_is_undone_and_the_limit_is_on_the_weight_sent()
    {
        var random = new Random(2);
        Complex[] responses = [.. Enumerable.Range(0, 48).Select(_ => Complex.FromPolarCoordinates(0.9, Math.Tau * random.NextDouble()))];
        var panel = new Panel(Level with { AzimuthDeg = 200, TiltDeg = 6, Hardware = new() { Calibration = responses } });
        var user = panel.Ground.PlaceOf(GroundOffset.Towards(230, 600));

        var sent = Solver.Solve(panel.Site.ProblemFor([panel.HotspotOf(new(user))])).Weights;

        Complex[] radiated = [.. responses.Select((response, m) => response * sent[m, 0])];
        var gain = Physics.Gain(
            Physics.Rectangle(panel.Site, 4, 12), radiated, Physics.Seen(user, 1.5, Level.Position), Physics.WavelengthM(Level));
        Assert.Equal(48 * 0.81, gain, 0.05);
    }

    [Fact]
    public void On_an_outward_ring_the_element_that_faces_a_user_has_the_peak_gain()
    {
        var ring = AntennaArray.Circular(4, facingOutward: true, pattern: ElementPattern.Tr38901);

        // Counter-clockwise from above, element 1 faces left of boresight, which is azimuth -90.
        var magnitudes = ring.Signature(new(-90, 0)).Select(entry => 20 * Math.Log10(entry.Magnitude)).ToArray();

        var sideDb = -12 * Math.Pow(90.0 / 65, 2);
        Assert.Equal([sideDb, 0, sideDb, -30], magnitudes, (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(8, ring.CommonGainDbi(new(-90, 0)));
    }

    [Theory]
    [InlineData(0, 0, 10)]
    [InlineData(90, 90, 0)]
    [InlineData(270, -90, 0)]
    [InlineData(180, 180, -10)]
    public void Tilt_is_down_in_front_none_at_the_sides_and_up_behind(double bearingDeg, double azimuthDeg, double elevationDeg)
    {
        // A user level with the panel lies above a boresight that points down.
        var panel = new Panel(Level with { TiltDeg = 10, Propagation = new(UserHeightM: 30) });

        var direction = panel.DirectionOf(GroundOffset.Towards(bearingDeg, 100));

        Assert.Equal(0, Direction.Wrap(direction.AzimuthDeg - azimuthDeg), 1e-3);
        Assert.Equal(elevationDeg, direction.ElevationDeg, 1e-3);
    }

    [Fact]
    public void Azimuths_300_and_minus_60_give_the_same_weights()
    {
        var user = new GroundHotspot(new(52.523, 13.399), 5, 20);
        BeamWeights[] weights = [.. new[] { 300.0, -60, 660 }.Select(azimuth => new Panel(Level with { AzimuthDeg = azimuth, TiltDeg = 6 }))
            .Select(panel => Solver.Solve(panel.Site.ProblemFor([panel.HotspotOf(user)])).Weights)];

        Assert.All(weights, each => Assert.Equal(weights[0].Values, each.Values));
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(0, 0, 25)]
    [InlineData(90, 300, 25)]
    [InlineData(180, 300, 25)]
    public void Users_at_the_foot_of_the_mast_beside_it_and_behind_it_get_finite_weights(
        double bearingDeg, double distanceM, double radiusM)
    {
        foreach (var tiltDeg in new[] { 0.0, 6 })
        {
            var panel = new Panel(Level with { TiltDeg = tiltDeg, BeamCount = 2 });

            var solution = Solver.Solve(panel.Site.ProblemFor([panel.HotspotOf(GroundOffset.Towards(bearingDeg, distanceM), 1, radiusM)]));

            Assert.True(solution.Weights.IsFeasible());
            Assert.InRange(solution.Evaluation.UtilityBpsHz, 0.1, 30);
        }
    }

    [Fact]
    public void A_user_behind_the_panel_is_not_taken_for_its_mirror_image()
    {
        var panel = new Panel(Level);

        var (front, back) = (panel.LinkTo(GroundOffset.Towards(20, 400)), panel.LinkTo(GroundOffset.Towards(160, 400)));

        Assert.Equal(160, back.Direction.AzimuthDeg, 1e-9);
        Assert.InRange(front.SnrDb - back.SnrDb, 28, 30);
    }

    private static (AntennaArray Array, Vector[] Antennas) Build(string shape, CellSite site, Random random)
    {
        var (ahead, right, top) = Physics.Axes(site.AzimuthDeg, site.TiltDeg);
        var (centre, wavelength) = (Physics.Point(0, 0, site.HeightM), Physics.WavelengthM(site));
        switch (shape)
        {
            case "linear":
                return (AntennaArray.Linear(6, 0.7), Physics.Rectangle(site, 1, 6, 0.7));
            case "rectangular":
                return (AntennaArray.Rectangular(3, 5, 0.45, 0.8), Physics.Rectangle(site, 3, 5, 0.45, 0.8));
            case "circular":
                // Seen from above, counter-clockwise from boresight lies where the panel would face at a smaller bearing.
                var left = Physics.Axes(site.AzimuthDeg - 90, 0).Ahead;
                return (AntennaArray.Circular(7, 1.1), [.. Enumerable.Range(0, 7)
                    .Select(m => centre + 1.1 * wavelength * (Math.Cos(Math.Tau * m / 7) * ahead + Math.Sin(Math.Tau * m / 7) * left))]);
            default:
                ArrayElement[] elements = [.. Enumerable.Range(0, 9)
                    .Select(_ => new ArrayElement(2 * random.NextDouble(), 2 * random.NextDouble(), 2 * random.NextDouble()))];
                return (AntennaArray.Explicit(elements),
                    [.. elements.Select(element => centre + wavelength * (element.X * ahead + element.Y * right + element.Z * top))]);
        }
    }
}
