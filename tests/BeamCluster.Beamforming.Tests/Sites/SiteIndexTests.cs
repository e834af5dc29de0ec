namespace BeamCluster.Beamforming.Tests;

public class SiteIndexTests
{
    [Theory]
    [InlineData(48.2, 16.37)]
    [InlineData(-17, 180)]
    [InlineData(89.95, 0)]
    public void The_index_finds_what_a_search_of_every_cell_finds(double latitude, double longitude)
    {
        var (ground, random) = (new GroundFrame(new(latitude, longitude)), new Random(6));
        GeoPoint[] masts = [.. Enumerable.Range(0, 100).Select(_ => Somewhere(8000))];
        Panel[] panels = [.. Enumerable.Range(0, 300).Select(i => new Panel(new($"c{i}", masts[i / 3], 360 * random.NextDouble())
        {
            PowerDbm = random.Next(20, 50),
            HeightM = random.Next(5, 80),
            Propagation = new((PathLossModel)random.Next(6)),
            Array = i % 7 == 0 ? AntennaArray.Linear(1, pattern: ElementPattern.PassiveSector) : CellSite.DefaultArray,
        }))];
        var index = new SiteIndex(panels);

        for (var trial = 0; trial < 500; trial++)
        {
            var place = Somewhere(12_000);
            Assert.Equal(Enumerable.Range(0, 300).MaxBy(i => panels[i].LinkTo(place).LevelDbm), index.Strongest(place));
            Assert.Equal(Enumerable.Range(0, 300).OrderBy(i => place.DistanceM(masts[i / 3]))
                .Take(10), index.Nearest(EarthPoint.Of(place), 10));
        }

        GeoPoint Somewhere(double withinM) =>
            ground.PlaceOf(GroundOffset.Towards(360 * random.NextDouble(), withinM * Math.Sqrt(random.NextDouble())));
    }

    [Fact]
    public void No_cell_is_strongest_beyond_reach_or_in_an_empty_network()
    {
        var panel = new Panel(new("c", new(48.2, 16.37), 0));
        var index = new SiteIndex([panel, panel]);

        Assert.Equal(0, index.Strongest(panel.Ground.PlaceOf(new(0, 34_900))));
        Assert.Equal(-1, index.Strongest(panel.Ground.PlaceOf(new(0, 35_100))));
        Assert.Equal(-1, index.Strongest(new GeoPoint(double.NaN, 0)));
        Assert.Equal(-1, new SiteIndex([]).Strongest(new GeoPoint(0, 0)));
    }

    [Fact]
    public void Neighbours_share_the_carrier_and_those_that_face_the_cell_come_first()
    {
        var (here, north) = (SampleNetworks.Town.PlaceOf(default), SampleNetworks.Town.PlaceOf(new(0, 1000)));
        CellSite[] sites = [new("own", here, 0), new("away", north, 0),
            new("elsewhere", north, 180) { FrequencyMhz = 800 }, new("facing", north, 180)];

        Assert.Equal([3, 1], new SiteIndex([.. sites.Select(site => new Panel(site))]).Neighbours(0, 5));
    }
}
