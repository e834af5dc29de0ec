using System.Diagnostics;

namespace BeamCluster.Beamforming;

/// <summary>A deadline and a cancellation, polled by the solvers. The default never fires.</summary>
internal readonly struct StopSignal(TimeSpan? timeLimit, CancellationToken cancellation)
{
    private readonly long began = Stopwatch.GetTimestamp();

    /// <summary>Why to stop now, or null to go on.</summary>
    public StopReason? Reason =>
        cancellation.IsCancellationRequested ? StopReason.Cancelled
        : timeLimit is { } limit && Stopwatch.GetElapsedTime(began) >= limit ? StopReason.Deadline
        : null;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(began);
}
