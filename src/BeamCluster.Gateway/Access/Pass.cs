namespace BeamCluster.Gateway;

/// <summary>A caller, and what it has left of its limits on this server.</summary>
internal sealed class Pass(Caller caller, ServerSettings limits, TimeProvider time)
{
    private readonly Lock gate = new();
    private double callsLeft = limits.MaxCallsPerSecond;
    private long lastCall = time.GetTimestamp();
    private int openCalls;

    public Caller Caller => caller;

    /// <summary>Counts a call as open until <see cref="Leave"/>, or says which limit refuses it.</summary>
    public string? TryEnter()
    {
        lock (gate)
        {
            var now = time.GetTimestamp();
            callsLeft = Math.Min(limits.MaxCallsPerSecond, callsLeft + (time.GetElapsedTime(lastCall, now).TotalSeconds * limits.MaxCallsPerSecond));
            lastCall = now;
            if (callsLeft < 1)
                return $"Calls exceed the limit of {limits.MaxCallsPerSecond} a second (--max-calls-per-second).";
            if (openCalls >= limits.MaxOpenCalls)
                return $"Open calls exceed the limit of {limits.MaxOpenCalls} (--max-open-calls).";
            (callsLeft, openCalls) = (callsLeft - 1, openCalls + 1);
            return null;
        }
    }

    public void Leave()
    {
        lock (gate)
            openCalls--;
    }
}
