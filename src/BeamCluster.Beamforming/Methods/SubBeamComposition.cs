using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// Posbc: each section's beam is the best of some projected sums of its hotspots' matched beams under random phases, chosen
/// without regard to other beams, and gets 1 / L of the power. The first trial has no phases, and alone it is sbc.
/// </summary>
internal sealed class SubBeamComposition : ISolveMethod
{
    private readonly RandomTrials?[] sections;
    private readonly TrialChunks chunks;
    private readonly int antennas;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SubBeamComposition(Problem problem, SolverOptions options, int trials, TrialDraw draw = TrialDraw.InPhaseThenUnitCircle)
    {
        antennas = problem.Array.Count;
        var links = ProblemLinks.Designed(problem, options.Objective);
        chunks = new(trials, links);
        sections = new RandomTrials?[problem.BeamCount];
        var scale = 1 / Math.Sqrt(antennas);
        for (var beam = 0; beam < sections.Length; beam++)
        {
            var matched = new List<Complex>();
            foreach (var hotspot in problem.Hotspots)
            {
                if (hotspot.Section == beam)
                    matched.AddRange(Sections.Signature(problem, hotspot.Direction));
            }

            Complex[] vectors = [.. matched];
            foreach (ref var entry in vectors.AsSpan())
                entry *= scale;
            sections[beam] = vectors.Length == 0 ? null : new(links, beam, vectors, draw, FullPower: false, options.Seed);
        }
    }

    public int ChunkCount => chunks.Count;

    public Candidate RunChunk(int chunk, StopSignal stop)
    {
        var (from, to) = chunks[chunk];
        var reason = StopReason.Completed;
        var weights = new Complex[antennas * sections.Length];
        var scores = new double[sections.Length];
        for (var beam = 0; beam < sections.Length; beam++)
            scores[beam] = sections[beam]?.Run(from, to, weights.AsSpan(beam * antennas, antennas), stop, ref reason) ?? 0;

        var share = 1 / Math.Sqrt(sections.Length);
        foreach (ref var weight in weights.AsSpan())
            weight *= share;
        return new(new(antennas, weights), scores, reason);
    }

    public Candidate Merge(IReadOnlyList<Candidate> chunks, StopSignal stop) => TrialChunks.Merge(chunks);
}
