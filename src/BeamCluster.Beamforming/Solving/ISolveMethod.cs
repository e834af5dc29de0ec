namespace BeamCluster.Beamforming;

/// <summary>A chunk's best feasible weights.</summary>
/// <param name="Weights">The weights.</param>
/// <param name="Scores">Whatever the method needs to compare chunks: one figure, or one per section.</param>
/// <param name="StopReason">Why the chunk ended.</param>
internal sealed record Candidate(BeamWeights Weights, double[] Scores, StopReason StopReason);

/// <summary>
/// A method at work on one problem, cut into seeded chunks that any thread or silo may run. The chunks do not depend on
/// the number of workers.
/// </summary>
internal interface ISolveMethod
{
    int ChunkCount { get; }

    /// <summary>Thread-safe. Gives feasible weights even when told to stop at once.</summary>
    Candidate RunChunk(int chunk, StopSignal stop);

    /// <summary>Joins the results of at least one chunk, given in chunk order.</summary>
    Candidate Merge(IReadOnlyList<Candidate> chunks, StopSignal stop);
}
