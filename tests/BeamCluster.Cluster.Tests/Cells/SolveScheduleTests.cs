namespace BeamCluster.Cluster.Tests;

public sealed class SolveScheduleTests
{
    private static readonly DateTimeOffset Start = DateTimeOffset.UnixEpoch;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly SolveSchedule schedule = new();

    [Fact]
    public void A_move_waits_for_the_interval_a_trace_for_longer_and_nothing_for_ever()
    {
        schedule.Solved(Start, drift: 1, published: true);

        Assert.Equal(Start + Interval, schedule.DueTime(0.05, Interval));
        Assert.Equal(Start + SolveSchedule.LeastPatience, schedule.DueTime(0.01, Interval));
        Assert.Null(schedule.DueTime(0.001, Interval));
    }

    [Fact]
    public void Noise_that_brings_nothing_is_solved_for_ever_more_rarely_while_a_real_move_is_not_held_up()
    {
        var (now, solves) = (Start, 0);
        for (schedule.Solved(now, 1, published: true); now < Start.AddHours(1); solves++)
            schedule.Solved(now = schedule.DueTime(0.1, Interval)!.Value, 0.1, published: false);

        Assert.InRange(solves, 5, 12);
        Assert.Equal(now + Interval, schedule.DueTime(0.2, Interval));
    }

    [Fact]
    public void One_large_move_that_brings_nothing_does_not_make_a_cell_deaf()
    {
        schedule.Solved(Start, drift: 0.9, published: false);
        Assert.Equal(Start + Interval, schedule.DueTime(0.1, Interval));
    }

    [Fact]
    public void Neighbours_revisions_are_counted_until_the_cells_own_demand_moves_or_a_long_calm()
    {
        schedule.Solved(Start, 0, published: true, forNeighbours: true);
        schedule.Solved(Start, 0, published: true, forNeighbours: true);
        Assert.Equal(2, schedule.NeighboursRun(0, Start.AddMinutes(1)));
        Assert.Equal(0, schedule.NeighboursRun(0, Start.AddHours(1)));
        Assert.Null(schedule.NeighboursRun(0.5, Start));
    }
}
