namespace BeamCluster.Beamforming.Tests;

public sealed class StudyTests
{
    [Fact]
    public void Distances_to_the_bound_match_the_published_ones_at_100_and_1000_trials()
    {
        var cases = new Study(StudyKind.Trials).Cases.Where(studied => studied is { Method: StudyCase.Bound } or { Trials: 100 or 1000 });
        var all = new Study(StudyKind.Trials) { Cases = [.. cases] }.Run();
        var compared = Array.FindAll(all, series => series.Case is { Method: "posbc" or "sdr", Trials: 100 or 1000 });
        Assert.Equal(8, compared.Length);
        Assert.All(compared, series =>
        {
            var bound = all.Single(other => other.Case == new StudyCase(StudyCase.Bound, series.Case.Hotspots));
            Assert.Equal(PublishedFigures.GapBpsHz(series.Case)!.Value, bound.UtilitiesBpsHz.Average() - series.UtilitiesBpsHz.Average(), 0.08);
        });
    }

    [Fact]
    public void Two_beams_by_gp_almost_double_one_and_by_sbc_do_not()
    {
        var means = new Study(StudyKind.Cdf, drops: 60).Run().ToDictionary(series => (series.Case.Method, series.Case.Beams), series => series.UtilitiesBpsHz.Average());
        Assert.InRange(means[("gp", 2)] / means[("gp", 1)], 1.8, 2.2);
        Assert.InRange(means[("sbc", 2)] / means[("gp", 1)], 1, 1.7);
    }

    [Fact]
    public void Drops_are_uniform_over_the_sectors_area()
    {
        var hotspots = Enumerable.Range(0, 500).SelectMany(drop => PaperScenario.Drop(8, 2, seed: 1, drop).Hotspots).ToArray();
        var distancesM = Array.ConvertAll(hotspots, hotspot => 30 / double.TanPi(-hotspot.Direction.ElevationDeg / 180));

        Assert.All(distancesM, distanceM => Assert.InRange(distanceM, 300, 577));
        Assert.Equal(0.5, distancesM.Count(distanceM => distanceM * distanceM < (300 * 300 + 577 * 577) / 2.0) / 4000.0, 0.025);
        Assert.Equal(0.25, hotspots.Count(hotspot => hotspot.Direction.AzimuthDeg is > 30 and < 60) / 4000.0, 0.025);
        Assert.All(hotspots.Zip(distancesM), pair => Assert.Equal(20 - 128.1 - 37.6 * Math.Log10(pair.Second / 1000) + 100.99, pair.First.SnrDb, 0.001));
    }

    [Fact]
    public void A_study_does_not_depend_on_its_threads_and_a_longer_one_starts_with_a_shorter()
    {
        var (shorter, longer) = (new Study(StudyKind.Cdf, 6, seed: 3).Run(threads: 1), new Study(StudyKind.Cdf, 13, seed: 3).Run(threads: 3));
        Assert.All(shorter.Zip(longer), pair => Assert.Equal(pair.First.UtilitiesBpsHz, pair.Second.UtilitiesBpsHz[..6]));
        Assert.All(longer, series => Assert.Equal(13, series.UtilitiesBpsHz.Distinct().Count()));
    }
}
