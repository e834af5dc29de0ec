using BeamCluster.Beamforming;

namespace BeamCluster.Cluster.Tests;

public sealed class DemandWindowTests
{
    private const long Minute = 60_000;

    private static readonly GroundFrame Ground = new(new(48, 16));
    private static readonly TimeSpan Length = TimeSpan.FromMinutes(15);

    private readonly DemandWindow window = new();

    [Fact]
    public void A_UE_has_one_position_and_it_is_the_newest()
    {
        Add(At(10, 2 * Minute, ue: 7), At(20, 3 * Minute, ue: 7), At(30, Minute, ue: 7), At(40, Minute), At(40, Minute));
        Assert.Equal([(20, 1), (40, 2)], UsersByBearing());
    }

    [Fact]
    public void The_window_is_measured_back_from_the_newest_report_however_old()
    {
        Add(At(10, 0, users: 100), At(20, Minute, users: 100), At(30, 16 * Minute, users: 100));
        Assert.Equal([(20, 100), (30, 100)], UsersByBearing());
    }

    [Fact]
    public void One_phone_after_a_quiet_night_is_one_of_fifty_users()
    {
        Add([.. Enumerable.Range(0, 40).Select(i => At(10, i)), .. Enumerable.Range(0, 30).Select(i => At(20, Minute + i))]);
        Add(At(90, 600 * Minute));
        Assert.Equal([(10, 19), (20, 30), (90, 1)], UsersByBearing());

        window.DropAged(Length);
        Assert.Equal(50, window.Reports.Length);
    }

    [Fact]
    public void Reports_of_one_instant_age_out_in_proportion()
    {
        Add(At(10, 0, users: 300), At(20, 0, users: 100), At(90, 600 * Minute, users: 10));
        Assert.Equal([(10, 30), (20, 10), (90, 10)], UsersByBearing());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_flood_stays_bounded_and_keeps_its_users_and_their_shape(bool withUes)
    {
        var random = new Random(3);
        for (var batch = 0; batch < 200; batch++)
        {
            // Three in ten stand around bearing 25 with a deviation of 2 degrees, and the rest are all over a sector beside them.
            Add([.. Enumerable.Range(batch * 1000, 1000).Select(i => i % 10 < 3
                ? At(25 + 2 * Math.Sqrt(12) * (random.NextDouble() - 0.5), i, ue: withUes ? (ulong)i + 1 : 0)
                : At(-60 + 70 * random.NextDouble(), i, ue: withUes ? (ulong)i + 1 : 0, distanceM: 50 + 900 * random.NextDouble()))]);
            Assert.True(window.Reports.Length <= DemandWindow.MaxReports);
        }

        var all = window.Reports.ToArray().Select(report => (Ground.Locate(report.Position).BearingDeg, report.Users)).ToArray();
        var crowd = Array.FindAll(all, report => report.BearingDeg > 15);
        Assert.Equal(200_000, all.Sum(report => report.Users), 1.0);
        Assert.Equal(60_000, crowd.Sum(report => report.Users), 1.0);
        Assert.Equal(25, crowd.Sum(report => report.Users * report.BearingDeg) / 60_000, 0.05);
        Assert.InRange(Math.Sqrt(crowd.Sum(report => report.Users * Math.Pow(report.BearingDeg - 25, 2)) / 60_000), 1.7, 2.05);
    }

    [Fact]
    public void Merged_reports_still_age_out()
    {
        for (var second = 0; second < 1800; second++)
            Add([.. Enumerable.Range(0, 50).Select(i => At(second < 600 ? 10 : 40, 1000L * second, distanceM: 100 + 10 * i))]);

        var (bearing, users) = Assert.Single(UsersByBearing());
        Assert.Equal(40, bearing);
        Assert.InRange(users, 0.9 * 45_000, 1.1 * 45_000);
    }

    private static PackedReport At(double bearingDeg, long timeMs, double users = 1, ulong ue = 0, double distanceM = 400) =>
        PackedReport.At(Ground.PlaceOf(GroundOffset.Towards(bearingDeg, distanceM)), timeMs, users, ue);

    private void Add(params PackedReport[] reports) => window.Add(reports, Ground, Length);

    private (double BearingDeg, double Users)[] UsersByBearing()
    {
        var cut = window.Cut(Length);
        return [.. window.Reports.ToArray().GroupBy(report => Math.Round(Ground.Locate(report.Position).BearingDeg))
            .Select(group => (group.Key, Users: Math.Round(group.Sum(report => cut.UsersOf(report)), 6))).Where(entry => entry.Users > 0)
                .Order()];
    }
}
