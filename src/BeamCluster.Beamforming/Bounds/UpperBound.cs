using System.Globalization;

namespace BeamCluster.Beamforming;

/// <summary>
/// A figure that the <see cref="Evaluation.UtilityBpsHz"/> of no feasible weights exceeds. It comes from the semidefinite
/// relaxation, and is proved by a dual point, so it holds however early the search for it stopped.
/// </summary>
public sealed class UpperBound
{
    // How far above the relaxed optimum a bound may stay, as a share of it. Sampling spread users is itself less exact.
    private const double PointSlack = 1e-6, SpreadSlack = 1e-4;
    private const int MostRounds = 6;

    private UpperBound(double? bpsHz, string note) => (BpsHz, Note) = (bpsHz, note);

    /// <summary>The bound, or null when there is none.</summary>
    public double? BpsHz { get; }

    /// <summary>Why the bound is loose, or why there is none. Empty when there is nothing to say.</summary>
    public string Note { get; }

    /// <summary>Bounds a problem. A cancellation or the time limit does not throw: it gives a looser bound.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="options">Only the objective and the time limit matter.</param>
    /// <param name="sections">Each hotspot's section, as in <see cref="Solution.Sections"/>. Default: the problem's own.</param>
    /// <param name="cancellation">Ends the search.</param>
    /// <exception cref="InvalidInputException">The problem, the options or the sections break a rule.</exception>
    public static UpperBound Of(
        Problem problem, SolverOptions? options = null, IReadOnlyList<int>? sections = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var chosen = problem.BeamCount > 1 && problem.Hotspots.Any(hotspot => hotspot.Section is null);
        if (sections is not null && sections.Count != problem.Hotspots.Count)
            throw new InvalidInputException(
                "sections", $"{sections.Count} entries", $"must have one for each of the {problem.Hotspots.Count} hotspots");
        if (sections is not null)
            problem = problem with { Hotspots = [.. problem.Hotspots.Select((hotspot, i) => hotspot with { Section = sections[i] })] };
        ProblemRules.Check(problem, new SolverOptions { Objective = options.Objective, TimeLimit = options.TimeLimit });
        if (chosen && sections is null)
            return new(null, "There is no bound while sections are open, because the utility depends on who shares a beam.");

        var links = ProblemLinks.Reported(problem);
        var spread = links.Points.Length > problem.Hotspots.Count;
        var slack = spread ? SpreadSlack : PointSlack;
        var (value, bound) = Search(links, slack, options.TimeLimit, cancellation);
        (bool Applies, string Text)[] notes =
        [
            (problem.BeamCount > 1, "With several beams it leaves out interference, so it is loose where interference rules."),
            (chosen, "It holds for these sections only."),
            (options.Objective == Objective.Fair, "It bounds the rate objective, of which the fair objective gives up some on purpose."),
            (problem.Hardware.RestrictsWeights, "It allows any weights within the power limit, not only those that the hardware can set."),
            (problem.QuietDirections.Count > 0 || problem.Background is { Share: > 0 } || problem.Victims.Count > 0,
                "It spends nothing on background demand, quiet directions or other cells."),
            (bound - value > 100 * slack * value, string.Create(CultureInfo.InvariantCulture,
                $"Its search ended early, which adds up to {(bound - value) / Math.Log(2):G2} bit/s/Hz.")),
        ];
        return new(bound / Math.Log(2), string.Join(' ', notes.Where(note => note.Applies).Select(note => note.Text)));
    }

    private static Certificate Search(Links links, double slack, TimeSpan? timeLimit, CancellationToken cancellation)
    {
        var stop = new StopSignal(timeLimit, cancellation);

        // Optima have far fewer columns than they might, so start with few, and add more if the proof shows the need.
        var relaxation = Relaxation.Start(links, Math.Max(4, (int)Math.Sqrt(Math.Min(links.Points.Length, links.Array.Count)) / 2));
        var best = new Certificate(0, double.PositiveInfinity);

        // The bound is off by about the gradient, and the objective by its square.
        var tolerance = slack * slack / 100;
        for (var round = 0; round < MostRounds; round++, tolerance /= 10)
        {
            var reason = relaxation.Climb(tolerance, stop);
            var found = Certificate.Of(relaxation, cancellation);
            best = new(Math.Max(best.Value, found.Value), Math.Min(best.Bound, found.Bound));
            if (best.Bound - best.Value <= slack * best.Value || reason != StopReason.Converged)
                break;
            relaxation = relaxation.Widened() ?? relaxation;
        }

        return best;
    }
}
