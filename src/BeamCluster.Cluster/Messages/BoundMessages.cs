using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>The bound in the API's messages.</summary>
internal static class BoundMessages
{
    /// <summary>Bounds the problem with the solution's sections, and writes the bound, the gap and the note into the solution.</summary>
    public static V1.Solution WithBound(this V1.Solution solution, Problem problem, SolverOptions options, CancellationToken cancellation)
    {
        var bound = UpperBound.Of(problem, options, solution.Sections, cancellation);
        if (bound.BpsHz is { } bpsHz)
            (solution.UpperBoundBpsHz, solution.GapBpsHz) = (bpsHz, bpsHz - solution.UtilityBpsHz);
        solution.BoundNote = bound.Note;
        return solution;
    }
}
