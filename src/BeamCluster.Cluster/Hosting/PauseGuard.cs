using Npgsql;

namespace BeamCluster.Cluster;

/// <summary>
/// Holds a silo's calls after its process has stood still, until it knows that it was not declared dead meanwhile. A thawed
/// silo would otherwise serve old weights of cells that have moved on elsewhere.
/// </summary>
internal sealed class PauseGuard : IIncomingGrainCallFilter, IDisposable
{
    private readonly Func<Task<bool>> isDead;
    private readonly TimeProvider time;
    private readonly TimeSpan longestPause;
    private readonly ITimer pulse;
    private readonly Lock gate = new();
    private long lastPulse;
    private Task<bool> verdict = Task.FromResult(false);

    /// <param name="isDead">Asks the list of silos.</param>
    /// <param name="longestPause">Too short for the others to declare it dead.</param>
    /// <param name="time">The clock.</param>
    public PauseGuard(Func<Task<bool>> isDead, TimeSpan longestPause, TimeProvider time)
    {
        (this.isDead, this.longestPause, this.time, lastPulse) = (isDead, longestPause, time, time.GetTimestamp());
        pulse = time.CreateTimer(_ => Pulse(), null, longestPause / 5, longestPause / 5);
    }

    public Task Invoke(IIncomingGrainCallContext context)
    {
        var dead = WasDeclaredDeadAsync();
        return dead is { IsCompletedSuccessfully: true, Result: false } || context.TargetId.IsSystemTarget() || context.TargetId.IsClient()
            ? context.Invoke()
            : HoldAsync(dead, context);
    }

    public Task<bool> WasDeclaredDeadAsync()
    {
        // A call may run before the timer does.
        if (time.GetElapsedTime(Volatile.Read(ref lastPulse)) > longestPause)
            Pulse();
        return verdict;
    }

    public void Dispose() => pulse.Dispose();

    private static async Task HoldAsync(Task<bool> dead, IIncomingGrainCallContext context)
    {
        if (await dead)
            throw new SiloUnavailableException("This silo was declared dead while it stood still.");
        await context.Invoke();
    }

    private void Pulse()
    {
        lock (gate)
        {
            var former = verdict;
            if (time.GetElapsedTime(lastPulse) > longestPause)
                verdict = Task.Run(async () => await former || await AskAsync());
            Volatile.Write(ref lastPulse, time.GetTimestamp());
        }
    }

    private async Task<bool> AskAsync()
    {
        try
        {
            return await isDead();
        }
        catch (Exception outage) when (outage is NpgsqlException or TimeoutException)
        {
            // Cells serve their weights while the database is down.
            return false;
        }
    }
}
