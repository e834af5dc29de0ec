using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>
/// Cuts a run of trials into chunks, and joins their winners. Each trial has its own random stream and a tie goes to the
/// earlier trial, so the answer does not depend on the cut.
/// </summary>
internal readonly struct TrialChunks
{
    // Complex multiply-adds in a chunk: about two milliseconds, which is worth waking a thread for.
    private const long LeastWork = 16_000_000;

    // Setting a chunk up costs as much as some tens of its trials.
    private const int LeastTrials = 120;
    private const int MostChunks = 256;
    private const int WidestRegister = 8;

    private readonly int trials, size;

    public TrialChunks(int trials, Links links)
    {
        var worthwhile = Math.Max(LeastWork / (2L * links.Points.Length * links.Array.Count), LeastTrials);
        this.trials = trials;
        size = (int)(Math.Max(worthwhile, trials / MostChunks) / WidestRegister + 1) * WidestRegister;
    }

    public int Count => (trials + size - 1) / size;

    public (int From, int To) this[int chunk] => (chunk * size, Math.Min(chunk * size + size, trials));

    /// <summary>Takes each beam from the chunk that scored best for it.</summary>
    public static Candidate Merge(IReadOnlyList<Candidate> chunks)
    {
        var antennas = chunks[0].Weights.AntennaCount;
        var scores = new double[chunks[0].Scores.Length];
        var weights = new Complex[antennas * scores.Length];
        for (var beam = 0; beam < scores.Length; beam++)
        {
            var best = chunks[0];
            for (var i = 1; i < chunks.Count; i++)
                best = chunks[i].Scores[beam] > best.Scores[beam] ? chunks[i] : best;
            scores[beam] = best.Scores[beam];
            best.Weights.Beam(beam).CopyTo(weights.AsSpan(beam * antennas));
        }

        return new(new(antennas, weights), scores, StopReason.Completed);
    }
}
