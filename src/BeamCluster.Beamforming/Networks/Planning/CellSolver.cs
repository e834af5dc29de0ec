namespace BeamCluster.Beamforming;

/// <summary>Turns a cell of a patch into a <see cref="Problem"/>, solves it as a round demands, and sends the result.</summary>
internal sealed class CellSolver(PlanRequest request, RoundKind kind, ulong seed, CancellationToken cancellation)
{
    // A cell solves hundreds of times during a search, each time from where it left off.
    private const int SearchIterations = 12;
    private const int SettlingIterations = 200;

    private readonly double idleUsers = request.BackgroundShare * request.Hotspots.Sum(hotspot => hotspot.Users) / request.Cells.Count;
    private readonly Dictionary<PatchCell, Background?> backgrounds = [];

    /// <summary>Does what a live cell would: a cold solve against noise alone, with sections of its own choice.</summary>
    public void SolveAlone(PatchCell cell)
    {
        var served = cell.Served.ToArray();
        var options = new SolverOptions { Method = request.Method, Objective = request.Objective };
        if (cell.IsPassive)
            cell.Send(Transmitter.FullPower);
        else if (served.Length > 0)
            Send(cell, Solve(ProblemOf(cell, [.. served.Select(tie => tie.Seen)]), options));
        else if (request.BackgroundShare > 0)
            cell.Send(IdleBeam.For(cell.Panel));
    }

    /// <summary>
    /// Climbs from the present weights, with the sections as they are. Fresh starts were found to add nothing: among victims, a cell
    /// has few optima.
    /// </summary>
    public void Improve(PatchCell cell)
    {
        if (cell.IsPassive || CoupledProblemOf(cell) is not { } problem)
            return;

        // A cell that only covers its sector would, by the rate objective, weigh its unreported users like real ones.
        var objective = kind == RoundKind.Search || !cell.Served.Any() ? Objective.Fair : request.Objective;
        var options = new SolverOptions
        {
            Objective = objective,
            WarmStart = cell.Weights,
            Trials = 0,
            MaxIterations = kind == RoundKind.Search ? SearchIterations : SettlingIterations,
        };
        cell.Send(request.Method == Method.Gp ? ProjectGradient(problem, objective, cell.Weights) : Solve(problem, options).Weights);
    }

    public void ChooseSections(PatchCell cell)
    {
        if (cell.IsPassive || !cell.Served.Any() || CoupledProblemOf(cell) is not { } problem)
            return;
        var open = problem with { Hotspots = [.. problem.Hotspots.Select(hotspot => hotspot with { Section = null })] };
        Send(cell, Solve(open, new() { Objective = Objective.Fair, Trials = 2 }));
    }

    private static void Send(PatchCell cell, Solution solution)
    {
        foreach (var (tie, section) in cell.Served.Zip(solution.Sections))
            cell.Serve(tie, section);
        cell.Send(solution.Weights);
    }

    /// <summary>Null for a cell that has nobody to serve, and so stays silent.</summary>
    private Problem? CoupledProblemOf(PatchCell cell)
    {
        var problem = ProblemOf(cell, [.. cell.Served.Select(tie => tie.Listener.AsOwn(tie))]);
        if (problem.Hotspots.Count == 0)
        {
            if (problem.Background?.Points is not { } sector)
                return null;
            Hotspot[] unreported = [.. sector.Select(point => point with { Users = idleUsers / sector.Count })];
            problem = problem with { Hotspots = unreported, Background = null };
        }

        // The search on the hardware's grid is slow and its outcome jumpy, so it waits until all else is decided.
        var continuous = problem.Hardware with { PhaseBits = null, GainStepDb = null, GainRangeDb = null };
        return problem with
        {
            Hardware = kind == RoundKind.Last ? problem.Hardware : continuous,
            Victims = [.. cell.Ties.Where(tie => !tie.Serves).Select(tie => tie.Listener.AsVictim(tie)).OfType<Victim>()],
        };
    }

    private Problem ProblemOf(PatchCell cell, Hotspot[] hotspots)
    {
        if (!backgrounds.TryGetValue(cell, out var background))
            backgrounds[cell] = background = SectorCoverage.Background(cell.Panel, request.BackgroundShare);
        return cell.Panel.Site.ProblemFor(hotspots) with { Background = background };
    }

    // With the victims in it, a cell's gradient is its block of the network's, so this is the paper's ascent on the network.
    private BeamWeights ProjectGradient(Problem problem, Objective objective, BeamWeights start)
    {
        var weights = start.Values.ToArray();
        using var landscape = Landscape.Create(ProblemLinks.Designed(problem, objective), Precision.Double);
        GradientProjection.Ascend(
            landscape, start.AntennaCount, weights, new() { MaxIterations = SettlingIterations }, new(null, cancellation));
        cancellation.ThrowIfCancellationRequested();
        return HardwareFit.Round(new(start.AntennaCount, weights), problem.Hardware);
    }

    private Solution Solve(Problem problem, SolverOptions options)
    {
        var solution = Solver.Solve(problem, options with { Seed = seed++, Threads = 1 }, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return solution;
    }
}
