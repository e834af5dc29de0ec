namespace BeamCluster.Beamforming.Tests;

public sealed class NetworkComparisonTests
{
    [Fact]
    public void The_coarse_figures_of_a_large_network_are_within_one_percent_of_the_full_ones()
    {
        const double SpacingDeg = 0.0045;
        var (random, work) = (new Random(4), new ParallelOptions { MaxDegreeOfParallelism = 1 });
        CellSite[] sites = [.. Enumerable.Range(0, 192)
            .Select(i => new CellSite($"c{i}", new(i / 24 * SpacingDeg, i / 3 % 8 * SpacingDeg), 120 * i))];
        GroundHotspot[] hotspots = [.. Enumerable.Range(0, 1200).Select(_ =>
            new GroundHotspot(new(7 * SpacingDeg * random.NextDouble(), 7 * SpacingDeg * random.NextDouble()), random.Next(1, 40), 15))];
        Transmitter[] cells = [.. sites.Select(site => new Transmitter(new(site), IdleBeam.For(new(sites[0]))))];
        var baseline = new PassiveBaseline(sites);

        var tiltDeg = baseline.BestTiltDeg(hotspots, work);
        Assert.All([0, 6, 15], guessDeg => Assert.Equal(
            tiltDeg, NetworkComparison.PassiveTiltDeg(baseline, sites.Length, hotspots, guessDeg, work)));
        var coarse = NetworkComparison.Of(cells, hotspots, tiltDeg, work);
        Assert.Equal(1, coarse.Current.TotalBpsHz / new NetworkScorer(cells, hotspots, Fidelity.Report, work)
            .ScoreOnStrongestBeams().TotalBpsHz, 0.01);
        Assert.Equal(1, coarse.Passive.TotalBpsHz / baseline.Score(hotspots, tiltDeg, work).TotalBpsHz, 0.01);
    }
}
