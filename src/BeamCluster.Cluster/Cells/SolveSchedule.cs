namespace BeamCluster.Cluster;

/// <summary>
/// Decides when a cell's demand has moved enough for a solve. It learns how much drift is mere noise in this cell: after
/// solves that brought nothing, drift of that size waits longer and longer, while a real move never waits past the interval.
/// </summary>
internal sealed class SolveSchedule
{
    /// <summary>Less than this share of users has moved: nothing to do.</summary>
    public const double NoDrift = 0.005;

    public const double LeastNoise = 0.03;
    public const double MostNoise = 0.25;

    public static readonly TimeSpan LeastPatience = TimeSpan.FromMinutes(1);
    public static readonly TimeSpan MostPatience = TimeSpan.FromMinutes(16);

    private double noise = LeastNoise;
    private TimeSpan patience = LeastPatience;
    private DateTimeOffset lastRun = DateTimeOffset.MinValue, lastRevision = DateTimeOffset.MinValue;
    private int neighboursRun;

    /// <summary>The earliest time for any further solve.</summary>
    public DateTimeOffset NextTime(TimeSpan interval) => lastRun + interval;

    /// <summary>When to solve for so much drift since the last solve, or null for never.</summary>
    public DateTimeOffset? DueTime(double drift, TimeSpan interval) =>
        drift < NoDrift ? null : NextTime(drift >= noise || interval > patience ? interval : patience);

    /// <summary>
    /// For a solve after news from neighbours: how many revisions in a row they have caused, or null if the cell's own demand
    /// has moved too. A long calm starts the count over, so that a cell whose users sit still does not turn deaf for good.
    /// </summary>
    public int? NeighboursRun(double drift, DateTimeOffset now)
    {
        if (drift >= noise || now - lastRevision > MostPatience)
            neighboursRun = 0;
        return drift >= noise ? null : neighboursRun;
    }

    /// <summary>Notes a run that only scored the published weights.</summary>
    public void Looked(DateTimeOffset began) => lastRun = began;

    public void Solved(DateTimeOffset began, double drift, bool published, bool forNeighbours = false)
    {
        lastRun = began;
        if (published)
            (lastRevision, neighboursRun) = (began, forNeighbours ? neighboursRun + 1 : 0);
        if (forNeighbours)
            return;
        if (published)
        {
            (noise, patience) = (Math.Clamp(drift / 2, LeastNoise, noise), LeastPatience);
            return;
        }

        if (drift < noise && patience < MostPatience)
            patience *= 2;
        noise = Math.Clamp(Math.Min(2 * noise, 1.5 * drift), LeastNoise, MostNoise);
    }
}
