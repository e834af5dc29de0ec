namespace BeamCluster.Beamforming.Tests;

/// <summary>Live cells that all re-solve at the same instant, on bulletins one round old: the worst timing for coordination.</summary>
internal sealed class LockstepNetwork
{
    private const double PublishMargin = 0.01;

    private readonly PlanRequest network;
    private readonly Panel[] panels;
    private readonly int[][] neighbours, served;
    private readonly Solution[] published;
    private readonly int[] revisionsInARow;
    private CellBulletin?[] told;

    public LockstepNetwork(PlanRequest network)
    {
        this.network = network;
        panels = [.. network.Cells.Select(site => new Panel(site))];
        var index = new SiteIndex(panels);
        var homes = Enumerable.Range(0, network.Hotspots.Count).ToLookup(i => index.Strongest(network.Hotspots[i].Position));
        served = [.. panels.Select((_, cell) => homes[cell].ToArray())];
        neighbours = [.. panels.Select((_, cell) => index.Neighbours(cell, Neighbourhood.Size))];
        published = [.. panels.Select((_, cell) => Solver.Solve(Alone(cell), new() { Objective = Objective.Fair, Threads = 1 }))];
        revisionsInARow = new int[panels.Length];
        told = new CellBulletin?[panels.Length];
    }

    /// <summary>Returns how many cells published, and how many had news for their neighbours.</summary>
    public (int Revisions, int Bulletins) Step()
    {
        var (revisions, bulletins, next) = (0, 0, told.ToArray());
        for (var cell = 0; cell < panels.Length; cell++)
        {
            var around = new Neighbourhood(
                panels[cell],
                [.. served[cell].Select(i => network.Hotspots[i])],
                neighbours[cell].Where(other => told[other] is not null).Select(other => new Neighbour(panels[other], told[other]!)));
            var problem = around.Coordinate(Alone(cell));
            var candidate = Solver.Solve(problem, new() { Objective = Objective.Fair, WarmStart = published[cell].Weights, Threads = 1 });
            if (DesignScore(problem, candidate) - DesignScore(
                problem, published[cell]) > Neighbourhood.Margin(PublishMargin, revisionsInARow[cell]))
                (published[cell], revisionsInARow[cell], revisions) = (candidate, revisionsInARow[cell] + 1, revisions + 1);

            var bulletin = around.Bulletin(published[cell].Weights, published[cell].Sections);
            if (bulletin.IsNewsAfter(told[cell]))
                (next[cell], bulletins) = (CellBulletin.FromBytes(bulletin.ToBytes()), bulletins + 1);
        }

        told = next;
        return (revisions, bulletins);
    }

    public NetworkScore Score()
    {
        var services = new Service[network.Hotspots.Count];
        for (var cell = 0; cell < panels.Length; cell++)
        {
            foreach (var (hotspot, section) in served[cell].Zip(published[cell].Sections))
                services[hotspot] = new(cell, section);
        }

        return new NetworkScorer([.. panels.Select((panel, cell) => new Transmitter(panel, published[cell].Weights))],
            network.Hotspots, Fidelity.Report, new()).Score(services);
    }

    private static double DesignScore(Problem problem, Solution solution) => Solver.DesignScore(
        problem with { Hotspots = [.. problem.Hotspots.Select((hotspot, i) => hotspot with { Section = solution.Sections[i] })] },
        solution.Weights, Objective.Fair);

    private Problem Alone(int cell) =>
        panels[cell].Site.ProblemFor([.. served[cell].Select(i => panels[cell].HotspotOf(network.Hotspots[i]))]) with
        {
            Background = SectorCoverage.Background(panels[cell], network.BackgroundShare),
        };
}
