namespace BeamCluster.Beamforming;

/// <summary>Why a solve ended. The weights are feasible in every case.</summary>
public enum StopReason
{
    /// <summary>The ascent stopped rising.</summary>
    Converged,

    /// <summary>A method with a fixed amount of work did all of it.</summary>
    Completed,

    /// <summary>The iteration limit was reached.</summary>
    IterationLimit,

    /// <summary>The time limit ran out.</summary>
    Deadline,

    /// <summary>The caller cancelled.</summary>
    Cancelled,
}

/// <summary>Weights for a problem.</summary>
public sealed class Solution
{
    internal Solution(BeamWeights weights, int[] sections, Evaluation evaluation, StopReason stopReason, TimeSpan elapsed) =>
        (Weights, Sections, Evaluation, StopReason, Elapsed) = (weights, sections, evaluation, stopReason, elapsed);

    /// <summary>The weights to send.</summary>
    public BeamWeights Weights { get; }

    /// <summary>The section of each hotspot.</summary>
    public IReadOnlyList<int> Sections { get; }

    /// <summary>What the weights deliver.</summary>
    public Evaluation Evaluation { get; }

    /// <summary>Why it ended.</summary>
    public StopReason StopReason { get; }

    /// <summary>From the problem to the final weights.</summary>
    public TimeSpan Elapsed { get; }
}
