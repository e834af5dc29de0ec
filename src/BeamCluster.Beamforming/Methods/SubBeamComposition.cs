using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>Each section's beam is the projected sum of its hotspots' matched beams, with 1 / L of the power.</summary>
internal sealed class SubBeamComposition(Problem problem) : ISolveMethod
{
    public int ChunkCount => 1;

    public Candidate RunChunk(int chunk, StopSignal stop)
    {
        var antennas = problem.Array.Count;
        var sums = new Complex[antennas * problem.BeamCount];
        foreach (var hotspot in problem.Hotspots)
        {
            var signature = Sections.Signature(problem, hotspot.Direction);
            for (var m = 0; m < antennas; m++)
                sums[hotspot.Section.GetValueOrDefault() * antennas + m] += signature[m];
        }

        foreach (ref var sum in sums.AsSpan())
            sum /= Math.Max(1, sum.Magnitude) * Math.Sqrt(sums.Length);
        return new(new(antennas, sums), [], StopReason.Completed);
    }

    public Candidate Merge(IReadOnlyList<Candidate> chunks, StopSignal stop) => chunks[0];
}
