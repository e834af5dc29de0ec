namespace BeamCluster.Beamforming;

/// <summary>
/// One step of a plan: block ascent over a patch. Each cell in turn solves its own problem, with the others' hotspots as
/// victims. A change of sections or serving cells is judged after the cells that it touches have solved again, since under
/// fixed weights nearly every change loses.
/// </summary>
internal sealed class PatchSearch
{
    private const double ChanceOfNewSections = 0.3;

    // These three are in log throughput of a moved hotspot's users. The noise lets less likely handovers have a turn.
    private const double PromisePerDb = 0.13;
    private const double PromiseNoise = 0.5;
    private const double NearMiss = 0.3;

    private readonly PlanSchedule schedule;
    private readonly RoundKind kind;
    private readonly Patch patch;
    private readonly CellSolver solver;
    private readonly double temperature;
    private SeededRandom random;

    public PatchSearch(PlanRequest request, PlanStep step, CancellationToken cancellation)
    {
        schedule = PlanSchedule.For(request);
        kind = schedule.KindOf(step.Round);
        patch = new(request, step);
        temperature = schedule.Heat(step.Round) * patch.Listeners.Select(listener => listener.Crowd.Users).DefaultIfEmpty().Average();
        random = new(request.Seed, (long)step.Round * PlanRequest.MaxCells + step.Part.Cells[0]);
        solver = new(request, kind, random.NextBits(), cancellation);
    }

    public PlanPart Run()
    {
        if (kind == RoundKind.Alone)
        {
            Array.ForEach(patch.Cells, solver.SolveAlone);
            return patch.Outcome();
        }

        Sweep();
        if (kind == RoundKind.Search)
        {
            foreach (var cell in patch.Cells)
            {
                solver.Improve(cell);
                if (random.NextDouble() < ChanceOfNewSections && cell.Panel.Site.BeamCount > 1)
                    Try([cell], () => solver.ChooseSections(cell));
                TryBorders(cell);
                TryHandovers(cell);
            }
        }

        Sweep();
        return patch.Outcome();
    }

    private void Sweep()
    {
        foreach (var cell in patch.Cells)
            solver.Improve(cell);
    }

    private void TryBorders(PatchCell cell)
    {
        foreach (var tie in cell.Served.ToArray())
        {
            var sections = SectionsOpenTo(tie).Where(section => section != tie.Listener.Section).ToArray();
            if (sections.Length == 0)
                continue;
            Try([cell], () =>
            {
                cell.Serve(tie, sections[random.Next(sections.Length)]);
                solver.Improve(cell);
            });
        }
    }

    private void TryHandovers(PatchCell cell)
    {
        var offers = cell.Ties.Where(tie => tie.Listener.Server is { } server && server != tie)
            .SelectMany(tie => SectionsOpenTo(tie)
                .Select(section => (Tie: tie, Section: section, Promise: Promise(tie, section) + PromiseNoise * random.NextDouble())))
            .OrderByDescending(offer => offer.Promise).Take(schedule.Handovers).ToArray();
        foreach (var (tie, section, _) in offers)
        {
            var giver = tie.Listener.Server!.Cell;
            var stillOpen = giver != cell && SectionsOpenTo(tie).Contains(section);
            if (!stillOpen || giver.Served.Count() == 1 || cell.Served.Count() == Limits.MaxHotspots)
                continue;
            Try([cell, giver], () =>
            {
                var before = patch.Fairness();
                cell.Serve(tie, section);
                solver.Improve(giver);
                solver.Improve(cell);
                solver.Improve(giver);

                // The new loads may want other borders.
                if (patch.Fairness() is var after && after < before && after > before - NearMiss * tie.Listener.Crowd.Users)
                {
                    TryBorders(cell);
                    TryBorders(giver);
                }
            });
        }
    }

    /// <summary>A guess at what each of a hotspot's users gains by a handover: the change in load, and in level.</summary>
    private static double Promise(Tie tie, int section)
    {
        var (listener, server) = (tie.Listener, tie.Listener.Server!);
        var users = listener.Crowd.Users;
        var load = Crowding(server.Cell.SectionUsers()[listener.Section] - users, users)
            - Crowding(tie.Cell.SectionUsers()[section], users);
        var bandwidth = Math.Log(tie.Cell.Panel.Site.BandwidthMhz / server.Cell.Panel.Site.BandwidthMhz);
        var arraysDb = 10 * Math.Log10((double)tie.Cell.Weights.AntennaCount / server.Cell.Weights.AntennaCount);
        return load + bandwidth + PromisePerDb * (tie.LevelDbm - server.LevelDbm + arraysDb);

        static double Crowding(double others, double users) =>
            Math.Log(others + users) + (others > 0 ? others / users * Math.Log(1 + users / others) : 0);
    }

    /// <summary>The sections that a hotspot could be in while all of the cell's stay contiguous in azimuth.</summary>
    private static IEnumerable<int> SectionsOpenTo(Tie tie)
    {
        var (ties, users) = (tie.Cell.Ties, tie.Cell.SectionUsers());
        var place = Array.IndexOf(ties, tie);
        int? before = ties.Take(place).LastOrDefault(other => other.Serves)?.Listener.Section;
        int? after = ties.Skip(place + 1).FirstOrDefault(other => other.Serves)?.Listener.Section;
        int? unused = (before is null || before != after) && Array.IndexOf(users, 0) is >= 0 and var empty ? empty : null;
        return new[] { before, after, unused }.OfType<int>().Distinct();
    }

    /// <summary>
    /// Makes a change to some cells, and undoes it unless the patch is the fairer for it or, while it is hot, not much worse.
    /// </summary>
    private void Try(PatchCell[] cells, Action change)
    {
        var before = patch.Fairness();
        var weights = Array.ConvertAll(cells, cell => cell.Weights);
        var services = cells.SelectMany(cell => cell.Served).Select(tie => (Tie: tie, tie.Listener.Section)).ToArray();
        change();
        if (patch.Fairness() > before + temperature * Math.Log(1 - random.NextDouble()))
            return;

        foreach (var (tie, section) in services)
            tie.Cell.Serve(tie, section);
        foreach (var (cell, former) in cells.Zip(weights))
            cell.Send(former);
    }
}
