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
    private DateTimeOffset lastSolve = DateTimeOffset.MinValue;

    /// <summary>When to solve for so much drift since the last solve, or null for never.</summary>
    public DateTimeOffset? DueTime(double drift, TimeSpan interval) =>
        drift < NoDrift ? null : lastSolve + (drift >= noise || interval > patience ? interval : patience);

    public void Solved(DateTimeOffset began, double drift, bool published)
    {
        lastSolve = began;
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
