using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace BeamCluster.Beamforming.Tests;

public class PanelTests
{
    private static readonly CellSite Site = new("c", new(44.84, -0.58), 70);

    [Fact]
    public void Distance_and_bearing_match_the_geodesic_from_Flinders_Peak_to_Buninyong()
    {
        // The worked example of Vincenty's inverse formula in Australia's geodetic datum manual.
        var peak = new GeoPoint(-(37 + 57 / 60.0 + 3.72030 / 3600), 144 + 25 / 60.0 + 29.52440 / 3600);
        var town = new GeoPoint(-(37 + 39 / 60.0 + 10.15610 / 3600), 143 + 55 / 60.0 + 35.38390 / 3600);

        var offset = new GroundFrame(peak).Locate(town);

        Assert.Equal(54_972.271, offset.DistanceM, 0.25);
        Assert.Equal(306 + 52 / 60.0 + 5.37 / 3600, offset.BearingDeg + 360, 1e-4);
    }

    [Fact]
    public void Offsets_and_places_convert_both_ways_anywhere_on_earth() =>
        Gen.Select(Gen.Double[-90, 90], Gen.Double[-180, 180], Gen.Double[0, 360], Gen.Double[0, CellSite.ReachM]).Sample(
            (latitude, longitude, bearingDeg, distanceM) =>
            {
                var (ground, offset) = (new GroundFrame(new(latitude, longitude)), GroundOffset.Towards(bearingDeg, distanceM));
                var place = ground.PlaceOf(offset);
                return place.IsValid && ground.Locate(place).Plus(new(-offset.EastM, -offset.NorthM)).DistanceM < 0.02;
            },
            seed: "0000000000001",
            threads: 1);

    [Fact]
    public void The_far_side_of_the_earth_is_far_and_the_date_line_is_not()
    {
        Assert.InRange(new GroundFrame(new(0, 0)).Locate(new GeoPoint(0, 180)).DistanceM, 12.7e6, 12.8e6);
        Assert.Equal(222.6, new GroundFrame(new(0, 179.999)).Locate(new GeoPoint(0, -179.999)).EastM, 0.1);
    }

    [Fact]
    public void A_direction_meets_the_ground_where_it_came_from()
    {
        var (panel, random) = (new Panel(Site), new Random(3));
        for (var trial = 0; trial < 200; trial++)
        {
            var user = GroundOffset.Towards(360 * random.NextDouble(), 10_000 * random.NextDouble());
            var found = Assert.NotNull(panel.GroundOf(panel.DirectionOf(user)));
            Assert.InRange(found.Plus(new(-user.EastM, -user.NorthM)).DistanceM, 0, 1e-3);
        }

        Assert.Null(panel.GroundOf(new(0, 7)));
    }

    [Fact]
    public void The_link_budget_adds_up()
    {
        // On boresight: 28.5 m down at 6 degrees. Noise is -174 + 73.01 + 9 dBm.
        var straightM = 28.5 / Math.Sin(Math.PI / 30);

        var path = new Panel(Site).LinkTo(GroundOffset.Towards(70, 28.5 / Math.Tan(Math.PI / 30)));

        Assert.Equal(46 + 8 - (128.1 + 37.6 * Math.Log10(straightM / 1000)) - 20 + 91.9897, path.SnrDb, 1e-3);
    }

    [Theory]
    [InlineData("Macro", 1000, 128.1)]
    [InlineData("Macro", 0, 73.357)]
    [InlineData("FreeSpace", 1000, 98.468)]
    [InlineData("UmaLos", 100, 28 + 22 * 2 + 6.021 + 0.374)]
    [InlineData("UmaNlos", 1000, 13.54 + 39.08 * 3 + 6.021 + 0.007)]
    [InlineData("RmaLos", 100, 78.801 + 0.964 - 0.701 + 0.145)]
    public void Path_loss_follows_its_formula(string model, double groundM, double expectedDb) =>
        Assert.Equal(expectedDb, new PathLoss(Enum.Parse<PathLossModel>(model), 2000, 30, 1.5).Db(groundM), 0.01);

    [Fact]
    public void Path_loss_is_finite_and_never_falls_with_distance()
    {
        var random = new Random(4);
        for (var trial = 0; trial < 600; trial++)
        {
            var loss = new PathLoss((PathLossModel)(trial % 6), 30 * Math.Pow(1e4, random.NextDouble()),
                Math.Pow(1000, random.NextDouble()), 0.3 * Math.Pow(1000, random.NextDouble()));
            double[] losses = [.. Enumerable.Range(0, 200).Select(step => loss.Db(Math.Pow(1.06, step) - 1))];

            Assert.All(losses, db => Assert.True(double.IsFinite(db)));
            Assert.All(losses.Zip(losses.Skip(1)), pair => Assert.True(pair.Second >= pair.First - 1e-9, $"Trial {trial}: {pair}"));
        }
    }

    [Theory]
    [InlineData(70, 400, 20)]
    [InlineData(120, 150, 10)]
    [InlineData(20, 900, 60)]
    public void A_hotspots_spreads_are_those_of_its_scattered_users(double bearingDeg, double distanceM, double radiusM)
    {
        var (panel, centre, scatter) =
            (new Panel(Site), GroundOffset.Towards(bearingDeg, distanceM), new Normal(0, radiusM, new Random(5)));
        Direction[] users = [.. Enumerable.Range(0, 20_000)
            .Select(_ => panel.DirectionOf(centre.Plus(new(scatter.Sample(), scatter.Sample()))))];

        var hotspot = panel.HotspotOf(new(panel.Ground.PlaceOf(centre), 7, radiusM));

        Assert.Equal(1, hotspot.AzimuthSpreadDeg / users.Select(user => user.AzimuthDeg).StandardDeviation(), 0.03);
        Assert.Equal(1, hotspot.ElevationSpreadDeg / users.Select(user => user.ElevationDeg).StandardDeviation(), 0.03);
        Assert.Equal(7, hotspot.Users);
    }

    [Fact]
    public void A_bad_site_is_refused_with_every_field_value_and_rule()
    {
        var bad = Site with { Position = new(91, 0), HeightM = double.NaN, BeamCount = 0, Sector = new(InnerRadiusM: 500, OuterRadiusM: 400) };

        var refusal = Assert.Throws<InvalidInputException>(() => new Panel(bad));

        Assert.Equal(["latitude", "height_m", "beam_count", "sector.outer_radius_m"],
            refusal.Violations.Select(violation => violation.Field));
        Assert.Contains("latitude is 91, but must be from -90 to 90", refusal.Message);
    }

    [Fact]
    public void A_whole_panels_pattern_on_each_element_is_warned_of_but_a_groups_gain_is_not()
    {
        Assert.Contains(
            "17 dBi", Assert.Single((Site with { Array = AntennaArray.Linear(8, pattern: ElementPattern.PassiveSector) }).Warnings()));
        Assert.Empty((Site with { Array = AntennaArray.Linear(8, pattern: new GroupPattern(ElementPattern.Tr38901, 6)) }).Warnings());
    }

    [Theory]
    [InlineData(2000, 20, 1)]
    [InlineData(2020, 20, 0)]
    [InlineData(2010, 20, 0.5)]
    [InlineData(2000, 5, 0.25)]
    [InlineData(2000, 100, 1)]
    public void Only_the_overlap_of_two_bands_interferes(double frequencyMhz, double bandwidthMhz, double share) =>
        Assert.Equal(share, Site.PowerShareIn(Site with { FrequencyMhz = frequencyMhz, BandwidthMhz = bandwidthMhz }), 1e-12);
}
