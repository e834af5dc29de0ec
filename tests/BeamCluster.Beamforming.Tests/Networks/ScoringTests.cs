using MathNet.Numerics.Distributions;

namespace BeamCluster.Beamforming.Tests;

public class ScoringTests
{
    private static readonly ParallelOptions OneThread = new() { MaxDegreeOfParallelism = 1 };

    [Theory]
    [InlineData("hex21")]
    [InlineData("hex57")]
    public void The_passive_baseline_matches_the_independent_model(string name)
    {
        var network = SampleNetworks.Reference(name, 1);

        var tiltDeg = network.Baseline().BestTiltDeg(network.Hotspots, OneThread);
        var score = network.Baseline().Score(network.Hotspots, tiltDeg, OneThread);

        Assert.Equal(SampleNetworks.Answer(name, "passive", "tiltDeg"), tiltDeg);
        Assert.Equal(1, score.TotalBpsHz / SampleNetworks.Answer(name, "passive", "totalBpsHz"), 0.01);
        Assert.Equal(1, score.EdgeUserBpsHz / SampleNetworks.Answer(name, "passive", "edgeUserBpsHz"), 0.01);
        Assert.Equal(1, score.FairUserBpsHz / SampleNetworks.Answer(name, "passive", "fairUserBpsHz"), 0.01);
    }

    [Fact]
    public void The_figures_follow_from_rates_and_shares()
    {
        CellSite[] sites = [new("a", default, 0), new("b", default, 0) { BandwidthMhz = 10 }];
        GroundHotspot[] hotspots = [new(default, 4), new(default, 6), new(default, 40), new(default, 50)];

        var score = new NetworkScore(sites, hotspots, [new(0, 0), new(0, 0), new(0, 1), new(1, 0)], [0.1, 0.3, 2, 5]);

        Assert.Equal([0.01, 0.03, 0.05, 0.1], score.UserBpsHz, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(0.04 + 0.18 + 2 + 5, score.TotalBpsHz, 1e-12);
        Assert.Equal(2.22 * 20 + 5 * 10, score.TotalMbps, 1e-12);
        Assert.Equal(0.03, score.EdgeUserBpsHz, 1e-12);
        Assert.Equal(0.05, score.MedianUserBpsHz, 1e-12);
        Assert.Equal(Math.Pow(0.01, 0.04) * Math.Pow(0.03, 0.06) * Math.Pow(0.05, 0.4) * Math.Pow(0.1, 0.5), score.FairUserBpsHz, 1e-12);
    }

    [Fact]
    public void A_spread_hotspots_rate_is_the_mean_over_its_scattered_users()
    {
        var plan = Planner.Plan(
            SampleNetworks.Hexagonal(6, seed: 1, hotspotsPerCell: 4, radiusM: 25) with { Effort = PlanEffort.Quick }, threads: 1);
        var scatter = new Normal(0, 25, new Random(9));
        GroundHotspot[] users = [.. plan.Request.Hotspots.SelectMany(hotspot => Enumerable.Range(0, 2000).Select(_ =>
            new GroundHotspot(new GroundFrame(hotspot.Position).PlaceOf(new(scatter.Sample(), scatter.Sample())), hotspot.Users / 2000)))];

        var delivered = new NetworkScorer(PlainNetwork.Of(plan), users, Fidelity.Report, OneThread)
            .Score([.. plan.Optimized.Services.SelectMany(service => Enumerable.Repeat(service, 2000))]);

        Assert.Equal(1, plan.Optimized.TotalBpsHz / delivered.TotalBpsHz, 0.01);
    }

    [Fact]
    public void Counting_far_cells_in_groups_leaves_the_figures_as_they_are()
    {
        var network = SampleNetworks.Hexagonal(450, seed: 2, hotspotsPerCell: 4);
        var cells = Idle(network);
        var exact = new NetworkScorer(cells, network.Hotspots, Fidelity.Report, OneThread).ScoreOnStrongestBeams();

        var grouped = new NetworkScorer(cells, network.Hotspots, Fidelity.Report with { ExactPairs = 0 }, OneThread).Score(exact.Services);

        Assert.NotEqual(exact.TotalBpsHz, grouped.TotalBpsHz);
        Assert.Equal(1, grouped.TotalBpsHz / exact.TotalBpsHz, 1e-4);
        Assert.Equal(1, grouped.EdgeUserBpsHz / exact.EdgeUserBpsHz, 1e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_map_gives_the_strongest_beam_and_its_SINR_at_each_pixels_centre(bool webMercator)
    {
        var network = SampleNetworks.Hexagonal(9, seed: 3);
        var (cells, bounds) = (Idle(network), GeoBounds.Around(network.Cells));

        var map = CoverageMap.Of(cells, bounds, 8, 6, OneThread, webMercator);

        for (var pixel = 0; pixel < 48; pixel++)
        {
            var place = new GeoPoint(bounds.North - (bounds.North - bounds.South) * (pixel / 8 + 0.5) / 6,
                bounds.West + (bounds.East - bounds.West) * (pixel % 8 + 0.5) / 8);
            var service = new Service(map.BestCell[pixel], map.BestBeam[pixel]);
            Assert.Equal(1, PlainNetwork.BeamsMw(
                cells[service.Cell], place)[service.Section] / cells.Max(cell => PlainNetwork.BeamsMw(cell, place).Max()), 0.01);
            Assert.Equal(10 * Math.Log10(Math.Pow(2, PlainNetwork.Rate(cells, place, service)) - 1), map.SinrDb[pixel], 0.1);
        }
    }

    [Fact]
    public void Bounds_across_the_date_line_stay_small()
    {
        var bounds = GeoBounds.Around([new CellSite("west", new(-17, -179.99), 0), new CellSite("east", new(-17, 179.99), 0)]);

        Assert.InRange(bounds.West, 179.9, 180);
        Assert.Equal(2000 + 2127, bounds.WidthM, 10.0);
    }

    [Theory]
    [InlineData(new[] { 0.0 }, 120)]
    [InlineData(new[] { 10.0, 10 }, 120)]
    [InlineData(new[] { 350.0, 50 }, 180)]
    [InlineData(new[] { 0.0, 90, 180, 270 }, 360)]
    public void The_area_is_the_union_of_the_sectors(double[] azimuthsDeg, double coveredDeg)
    {
        var index = new SiteIndex([.. azimuthsDeg.Select(azimuthDeg => new Panel(new("c", new(48.2, 16.37), azimuthDeg)))]);

        Assert.Equal(Math.PI * (1 - 0.035 * 0.035) * coveredDeg / 360, SectorArea.UnionKm2(index, OneThread), 0.002);
    }

    [Fact]
    public void Two_discs_a_radius_apart_share_a_lens()
    {
        var index = new SiteIndex([.. new[] { 0.0, 1000 }.Select(eastM =>
            new Panel(new("c", SampleNetworks.Town.PlaceOf(new(eastM, 0)), 0) { Sector = new(360, 0) }))]);

        Assert.Equal(2 * Math.PI - (2 * Math.PI / 3 - Math.Sqrt(0.75)), SectorArea.UnionKm2(index, OneThread), 0.01);
    }

    [Fact]
    public void A_network_without_demand_compares_as_zero()
    {
        var comparison = NetworkComparison.Of(Idle(SampleNetworks.Hexagonal(3, seed: 4)), [], 6, OneThread);

        Assert.Equal(
            [0, 0, 0], new[] { comparison.Current.TotalBpsHz, comparison.Current.FairUserBpsHz, comparison.Passive.EdgeUserBpsHz });
    }

    private static Transmitter[] Idle(PlanRequest network) =>
        [.. network.Cells.Select(site => new Panel(site)).Select(panel => new Transmitter(panel, IdleBeam.For(panel)))];
}
