using MathNet.Numerics.Distributions;

namespace BeamCluster.Beamforming.Tests;

public class ClusteringTests
{
    private static readonly Panel North = new(new("c", new(59.33, 18.07), 0));

    [Fact]
    public void Users_at_bearings_359_and_1_are_one_hotspot_at_boresight()
    {
        var cluster = Assert.Single(Clustering.Cluster(North, [new(GroundOffset.Towards(359, 400)), new(GroundOffset.Towards(1, 400))]));

        Assert.Equal(0, cluster.Hotspot.Direction.AzimuthDeg, 1e-9);
        Assert.Equal(1, cluster.Hotspot.AzimuthSpreadDeg, 0.01);
        Assert.Equal(2, cluster.Hotspot.Users);
    }

    [Fact]
    public void Users_at_bearings_179_and_181_are_one_hotspot_behind()
    {
        var cluster = Assert.Single(Clustering.Cluster(North, [new(GroundOffset.Towards(179, 400)), new(GroundOffset.Towards(181, 400))]));

        Assert.Equal(180, Math.Abs(cluster.Hotspot.Direction.AzimuthDeg), 1e-9);
        Assert.Equal(1, cluster.Hotspot.AzimuthSpreadDeg, 0.05);
    }

    [Fact]
    public void Crowds_come_back_with_their_users_places_and_spreads()
    {
        (double BearingDeg, double DistanceM, int Users)[] crowds = [(-40, 500, 400), (-5, 350, 900), (15, 700, 250), (50, 450, 600)];

        var clusters = Clustering.Cluster(
            North, [.. crowds.SelectMany(crowd => Crowd(crowd.BearingDeg, crowd.DistanceM, 15, crowd.Users))]);

        Assert.Equal(crowds.Select(crowd => (double)crowd.Users), clusters.Select(cluster => cluster.Hotspot.Users));
        foreach (var ((bearingDeg, distanceM, _), (hotspot, ground)) in crowds.Zip(clusters))
        {
            var expected = North.HotspotOf(GroundOffset.Towards(bearingDeg, distanceM), 1, 15);
            Assert.Equal(expected.Direction.AzimuthDeg, hotspot.Direction.AzimuthDeg, 0.3);
            Assert.Equal(expected.Direction.ElevationDeg, hotspot.Direction.ElevationDeg, 0.05);
            Assert.Equal(expected.SnrDb, hotspot.SnrDb, 0.2);
            Assert.Equal(1, hotspot.AzimuthSpreadDeg / expected.AzimuthSpreadDeg, 0.15);
            Assert.Equal(1, hotspot.ElevationSpreadDeg / expected.ElevationSpreadDeg, 0.15);
            Assert.Equal(15, ground.RadiusM, 1.5);
            Assert.InRange(ground.Position.DistanceM(North.Ground.PlaceOf(GroundOffset.Towards(bearingDeg, distanceM))), 0, 3);
        }
    }

    [Fact]
    public void What_counts_as_apart_follows_the_arrays_resolution()
    {
        UserPosition[] pair = [new(GroundOffset.Towards(0, 400)), new(GroundOffset.Towards(2, 400))];

        Assert.Single(Clustering.Cluster(North, pair));
        Assert.Equal(2, Clustering.Cluster(new(North.Site with { Array = AntennaArray.Linear(64) }), pair).Length);
    }

    [Theory]
    [InlineData(20, 400, 160, 400)]
    [InlineData(10, 150, 10, 900)]
    public void A_mirror_image_and_a_far_weaker_user_in_the_same_direction_stay_apart(
        double bearingDeg, double distanceM, double otherBearingDeg, double otherDistanceM) =>
        Assert.Equal(2, Clustering.Cluster(
            North, [new(GroundOffset.Towards(bearingDeg, distanceM)), new(GroundOffset.Towards(otherBearingDeg, otherDistanceM))]).Length);

    [Fact]
    public void A_straggler_gets_its_own_hotspot_while_there_is_room_and_merges_when_there_is_none()
    {
        UserPosition[] users = [.. Crowd(0, 400, 10, 1000), new(GroundOffset.Towards(45, 400))];

        Assert.Equal([1000, 1], Clustering.Cluster(North, users).Select(cluster => cluster.Hotspot.Users));
        Assert.Equal(1001, Assert.Single(Clustering.Cluster(North, users, 1)).Hotspot.Users);
    }

    [Fact]
    public void Any_demand_gives_a_valid_problem_with_all_its_users_whatever_their_order()
    {
        var random = new Random(8);
        Assert.Empty(Clustering.Cluster(North, []));
        for (var trial = 0; trial < 100; trial++)
        {
            var most = random.Next(1, 40);
            UserPosition[] users = [.. Enumerable.Range(0, random.Next(1, 400)).Select(_ => new UserPosition(
                GroundOffset.Towards(random.Next(36) * 10, random.Next(4) == 0 ? 0 : Math.Pow(35_000, random.NextDouble())),
                Math.Pow(10, random.Next(-3, 9))))];

            var clusters = Clustering.Cluster(North, users, most);

            Assert.InRange(clusters.Length, 1, most);
            Assert.Equal(1, clusters.Sum(cluster => cluster.Hotspot.Users) / users.Sum(user => user.Users), 1e-12);
            ProblemRules.Check(North.Site.ProblemFor([.. clusters.Select(cluster => cluster.Hotspot)]), new SolverOptions());
            random.Shuffle(users);
            Assert.Equal(clusters, Clustering.Cluster(North, users, most));
        }
    }

    [Fact]
    public void A_survey_routes_locations_to_their_cells_and_keeps_every_user_within_reach()
    {
        var survey = new LocationSurvey(new([North, new(North.Site with { AzimuthDeg = 180 })]));

        // The wide crowd covers more squares than a cell keeps.
        foreach (var user in Crowd(10, 500, 15, 300).Concat(Crowd(180, 3000, 400, 20_000)))
            Assert.True(survey.TryAdd(North.Ground.PlaceOf(user.Offset)));
        Assert.False(survey.TryAdd(new(18.07, 59.33)));

        var hotspots = survey.Hotspots();
        Assert.Equal(300, hotspots[0].Users);
        Assert.Equal(15, hotspots[0].RadiusM, 1.5);
        Assert.Equal(20_300, hotspots.Sum(hotspot => hotspot.Users));
    }

    private static UserPosition[] Crowd(double bearingDeg, double distanceM, double radiusM, int users)
    {
        var scatter = new Normal(0, radiusM, new Random(users));
        return [.. Enumerable.Range(0, users)
            .Select(_ => new UserPosition(GroundOffset.Towards(bearingDeg, distanceM).Plus(new(scatter.Sample(), scatter.Sample()))))];
    }
}
