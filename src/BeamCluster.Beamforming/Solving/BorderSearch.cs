using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>
/// Cuts the hotspots, in order of azimuth, into contiguous sections by the fair objective. Each choice is judged by a short
/// ascent, because a border is only as good as the beams that can be made for it. A section may be empty: two beams on one
/// crowd drown each other.
/// </summary>
internal sealed class BorderSearch
{
    private const int PlacesPerBorder = 5;
    private const int MostSweeps = 2;

    // Multiply-adds per iteration, summed over the choices tried. Very large problems try only the likeliest few.
    private const double WorkBudget = 2e7;

    // Short ascents are noisy judges, and a moved border disturbs a live cell, so the present borders win near-ties.
    private const double IncumbentMargin = 0.005;

    private readonly Problem problem;
    private readonly SolverOptions options;
    private readonly StopSignal stop;

    // The hotspots without a section, by azimuth. A choice is L + 1 rising cuts into this list, from 0 to its length.
    private readonly int[] order;
    private readonly double[] usersBefore, gapBefore;
    private readonly HashSet<string> tried = [];
    private (int[] Cuts, double Score)? best;
    private double work;

    public BorderSearch(Problem problem, SolverOptions options, StopSignal stop)
    {
        (this.problem, this.options, this.stop) = (problem, options, stop);
        order = [.. Enumerable.Range(0, problem.Hotspots.Count).Where(i => problem.Hotspots[i].Section is null).OrderBy(Azimuth)];
        usersBefore = new double[order.Length + 1];
        gapBefore = new double[order.Length + 1];
        for (var i = 0; i < order.Length; i++)
        {
            usersBefore[i + 1] = usersBefore[i] + problem.Hotspots[order[i]].Users;
            if (i > 0)
                gapBefore[i] = GapInBeamwidths(order[i - 1], order[i]);
        }
    }

    private int Beams => problem.BeamCount;

    public Problem Run()
    {
        if (options.WarmStart is { } warm)
        {
            var present = CutsThatFit(warm);
            if (options.Trials == 0)
                return WithCuts(present);
            Try(present, IncumbentMargin);
        }

        for (var sections = Math.Min(Beams, order.Length); sections >= 1; sections--)
        {
            Try(LikeliestCuts(sections));
            if (best is { } leader && sections < UsedSections(leader.Cuts) && sections > 2)
                sections = 2;
        }

        for (var sweep = 0; sweep < (options.WarmStart is null && Beams > 2 ? MostSweeps : 1); sweep++)
        {
            for (var border = 1; border < Beams; border++)
                MoveBorder(border);
        }

        return WithCuts(best.GetValueOrDefault().Cuts);
    }

    private static int UsedSections(int[] cuts) => cuts.Distinct().Count() - 1;

    private void MoveBorder(int border)
    {
        var cuts = best.GetValueOrDefault().Cuts;
        var (from, to) = (cuts[border - 1], cuts[border + 1]);
        var places = Enumerable.Range(from + 1, Math.Max(to - from - 1, 0))
            .OrderByDescending(place => Promise(from, place) + Promise(place, to))
            .Take(options.WarmStart is null ? PlacesPerBorder : 2);
        foreach (var place in Beams > 2 ? places.Append(from) : places)
            Try([.. cuts[..border], place, .. cuts[(border + 1)..]]);
    }

    private void Try(int[] cuts, double bonus = 0)
    {
        if ((best is not null && (work > WorkBudget || stop.Reason is not null)) || !tried.Add(string.Join(',', cuts.Distinct())))
            return;
        var choice = WithCuts(cuts);
        var links = ProblemLinks.Designed(choice with { QuietDirections = [] }, Objective.Fair, Detail.Coarse);
        work += (double)links.Points.Length * problem.Array.Count * Beams;
        var score = AutoSearch.Preview(links, stop) + SectionChoice.SharingTerm(choice) + bonus;
        if (best is null || score > best.Value.Score)
            best = (cuts, score);
    }

    /// <summary>
    /// A guess at a section's part in the objective, only to pick which choices to try: sections of equal users share time
    /// best, and a border in a narrow gap costs the users beside it.
    /// </summary>
    private double Promise(int from, int to)
    {
        var share = (usersBefore[to] - usersBefore[from]) / usersBefore[^1];
        var crowding = from == 0 ? 0 : Math.Exp(-2 * gapBefore[from]) * 0.3 / Beams;
        return -share * Math.Log(Math.Max(share, double.Epsilon)) - crowding;
    }

    private int[] LikeliestCuts(int sections)
    {
        var cuts = BestCuts(sections, (_, from, to) => from == to ? double.NegativeInfinity : Promise(from, to));
        return [.. cuts, .. Enumerable.Repeat(order.Length, Beams - sections)];
    }

    /// <summary>The cuts that serve the hotspots best by the fair objective while the weights stay as they are.</summary>
    private int[] CutsThatFit(BeamWeights weights)
    {
        var logRatesBefore = new double[Beams, order.Length + 1];
        var gains = new double[Beams];
        for (var i = 0; i < order.Length; i++)
        {
            var hotspot = problem.Hotspots[order[i]];
            Complex[] signature = Sections.Signature(problem, hotspot.Direction);
            for (var beam = 0; beam < Beams; beam++)
                gains[beam] = weights.Gain(signature, beam);
            var total = gains.Sum();
            for (var beam = 0; beam < Beams; beam++)
            {
                var sinr = gains[beam] / (Math.Pow(10, -hotspot.SnrDb / 10) + Math.Max(total - gains[beam], 0));
                logRatesBefore[beam, i + 1] = logRatesBefore[beam, i] + hotspot.Users * Math.Log(Math.Log(1 + sinr) + 1e-9);
            }
        }

        return BestCuts(Beams, (beam, from, to) =>
        {
            var users = usersBefore[to] - usersBefore[from];
            return users <= 0 ? 0 : logRatesBefore[beam, to] - logRatesBefore[beam, from] - users * Math.Log(users);
        });
    }

    /// <summary>The cuts with the highest sum of worth(section, from, to), by dynamic programming.</summary>
    private int[] BestCuts(int sections, Func<int, int, int, double> worth)
    {
        // With very many hotspots, only the widest gap of each run of places is a candidate.
        var places = Enumerable.Range(1, order.Length - 1).Chunk(1 + order.Length / 128).Select(run => run.MaxBy(place => gapBefore[place]))
            .Prepend(0).Append(order.Length).ToArray();
        var totals = new (double Worth, int Previous)[sections, places.Length];
        for (var section = 0; section < sections; section++)
        {
            for (var end = section == sections - 1 ? places.Length - 1 : 0; end < places.Length; end++)
            {
                totals[section, end] = (double.NegativeInfinity, 0);
                for (var start = 0; start <= (section == 0 ? 0 : end); start++)
                {
                    var total = worth(section, places[start], places[end]) + (section == 0 ? 0 : totals[section - 1, start].Worth);
                    if (total > totals[section, end].Worth)
                        totals[section, end] = (total, start);
                }
            }
        }

        var cuts = new int[sections + 1];
        for (int section = sections - 1, end = places.Length - 1; section >= 0; end = totals[section--, end].Previous)
            cuts[section + 1] = places[end];
        return cuts;
    }

    private Problem WithCuts(int[] cuts)
    {
        var hotspots = problem.Hotspots.ToArray();
        for (var section = 0; section < Beams; section++)
        {
            foreach (var i in order.AsSpan(cuts[section]..cuts[section + 1]))
                hotspots[i] = hotspots[i] with { Section = section };
        }

        return problem with { Hotspots = hotspots };
    }

    private double Azimuth(int hotspot) => Direction.Wrap(problem.Hotspots[hotspot].Direction.AzimuthDeg);

    private double GapInBeamwidths(int left, int right)
    {
        var foreshortening = Math.Max(Math.Abs(double.CosPi((Azimuth(left) + Azimuth(right)) / 360)), 0.2);
        var gapDeg = Azimuth(right) - Azimuth(left) - problem.Hotspots[left].AzimuthSpreadDeg - problem.Hotspots[right].AzimuthSpreadDeg;
        return double.DegreesToRadians(Math.Max(gapDeg, 0)) * foreshortening * problem.Array.WidthWavelengths;
    }
}
