using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>
/// One beam from the relaxed optimum X = V Lambda V^H: mev takes its leading eigenvector, and sdr the best of some random
/// vectors V sqrt(Lambda) e. Each keeps the vector's phases, at full power on every antenna.
/// </summary>
internal sealed class RelaxationRounding : ISolveMethod
{
    // The rounding is far coarser than what the ascent still gains below this.
    private const double Tolerance = 1e-9;

    private readonly Lock gate = new();
    private readonly SolverOptions options;
    private readonly Links links;
    private readonly TrialChunks chunks;
    private (RandomTrials Trials, StopReason StopReason)? relaxed;

    public RelaxationRounding(Problem problem, SolverOptions options)
    {
        this.options = options;
        links = ProblemLinks.Designed(problem with { Victims = [], QuietDirections = [] }, options.Objective);
        chunks = new(options.Method == Method.Mev ? 1 : options.Trials ?? SolveMethods.DefaultTrials, links);
    }

    public int ChunkCount => chunks.Count;

    public Candidate RunChunk(int chunk, StopSignal stop)
    {
        var (trials, reason) = Relax(stop);
        var (from, to) = chunks[chunk];
        var weights = new Complex[links.Array.Count];
        var score = trials.Run(from, to, weights, stop, ref reason);
        return new(new(weights.Length, weights), [score], reason);
    }

    public Candidate Merge(IReadOnlyList<Candidate> chunks, StopSignal stop) =>
        TrialChunks.Merge(chunks) with { StopReason = chunks[0].StopReason };

    // The first chunk to run on a machine solves the relaxation for the others.
    private (RandomTrials Trials, StopReason StopReason) Relax(StopSignal stop)
    {
        lock (gate)
        {
            if (relaxed is { } known)
                return known;

            var relaxation = Relaxation.Start(links);
            var reason = relaxation.Climb(Tolerance, stop);
            var axes = relaxation.PrincipalAxes();
            var vectors = options.Method == Method.Mev ? axes[..links.Array.Count] : axes;
            var draw = options.Method == Method.Mev ? TrialDraw.InPhaseThenUnitCircle
                : options.SdrDraw == SdrDraw.Gaussian ? TrialDraw.Gaussian
                : TrialDraw.UnitCircle;
            var trials = new RandomTrials(links, 0, vectors, draw, FullPower: true, options.Seed);
            relaxed = (trials, reason == StopReason.Converged ? StopReason.Completed : reason);
            return relaxed.Value;
        }
    }
}
