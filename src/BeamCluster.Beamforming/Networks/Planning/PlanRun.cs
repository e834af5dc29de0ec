using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>
/// A plan in progress. Each round is a list of steps that do not depend on each other: give each to <see cref="RunStep"/> on
/// any thread or silo, and their results to <see cref="Advance"/>. A run resumed from a checkpoint ends with the same plan.
/// </summary>
internal sealed class PlanRun
{
    private const int CheckpointFormat = 1;

    private readonly PlanRequest request;
    private readonly ParallelOptions work;
    private readonly PlanSchedule schedule;
    private readonly int passiveTiltDeg;
    private readonly SiteIndex index;
    private readonly int[][] couplings;
    private readonly BeamWeights[] weights;
    private readonly Service[] services;
    private Service[] aloneServices = [];
    private double[] aloneRates = [];

    /// <summary>Checks the request and tunes the passive baseline, which takes seconds on a large network.</summary>
    /// <param name="request">The network.</param>
    /// <param name="work">Threads and cancellation for the work between rounds. With one thread it all runs on the caller's.</param>
    /// <param name="checkpoint">From <see cref="Checkpoint"/> of a run of the same request, or null to begin.</param>
    /// <exception cref="InvalidInputException">The request breaks a rule.</exception>
    public PlanRun(PlanRequest request, ParallelOptions work, byte[]? checkpoint = null)
    {
        request.Check();
        (this.request, this.work, schedule) = (request, work, PlanSchedule.For(request));
        var reader = checkpoint is null ? null : new FlatReader(checkpoint);
        var head = reader?.Next<int>() ?? [CheckpointFormat, 0, request.Baseline().BestTiltDeg(request.Hotspots, work)];
        if (head[0] != CheckpointFormat)
            throw new InvalidDataException(
                $"The plan's checkpoint has format {head[0]}, but this version reads only format {CheckpointFormat}.");
        (Round, passiveTiltDeg) = (head[1], head[2]);

        index = new([.. request.Cells.Select((_, cell) => new Panel(request.PlannedSite(cell, passiveTiltDeg)))]);
        var strongest = StrongestCells();
        couplings = Couplings.Choose(index, request.Hotspots, strongest, schedule.Victims, work);
        if (reader is null)
        {
            weights = [.. index.Panels.Select(panel => new BeamWeights(
                panel.Site.Array.Count, new Complex[panel.Site.Array.Count * panel.Site.BeamCount]))];
            services = [.. strongest.Select(cell => new Service(cell, 0))];
        }
        else
        {
            (weights, services, aloneServices, aloneRates) =
                (reader.NextWeights(), reader.Next<Service>(), reader.Next<Service>(), reader.Next<double>());
        }
    }

    /// <summary>How many rounds are done.</summary>
    public int Round { get; private set; }

    public int RoundCount => schedule.RoundCount;

    /// <summary>Runs one step on the calling thread. It may be run again, with the same result.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static byte[] RunStep(PlanRequest request, byte[] step, CancellationToken cancellation) =>
        new PatchSearch(request, PlanStep.FromBytes(step), cancellation).Run().Write(new()).ToArray();

    /// <summary>The steps of the next round, one for each patch of up to about 32 cells.</summary>
    public byte[][] NextSteps()
    {
        var cells = Transmitters();
        var bands = new Bands(request.Cells);
        var probes = new Probes(request.Hotspots, Probes.ForSearch);
        var reception = new Reception(cells, bands, probes.Places, CoupledRangesM(probes), Fidelity.Search, work);
        var sectionUsers = NetworkScore.SectionUsers(request.Hotspots, services);
        var signalsMw = new double[probes.Places.Length];
        var (scratch, beamsMw) = (new Complex[Limits.MaxAntennas], new double[Limits.MaxBeams]);
        for (var i = 0; i < services.Length; i++)
        {
            for (var (probe, to) = probes.Of(i); probe < to; probe++)
                signalsMw[probe] = cells[services[i].Cell].PowersAt(probes.Places[probe], scratch, beamsMw)[services[i].Section];
        }

        var map = GroundFrame.Around(request.Cells.Select(site => site.Position));
        return [.. Tiling.Patches([.. index.Panels.Select(panel => map.Locate(panel.Ground.Origin))], Round).Select(patch =>
        {
            int[] hotspots = [.. patch.SelectMany(cell => couplings[cell]).Distinct().Order()];
            int[] places = [.. hotspots.Select(probes.Of).SelectMany(range => Enumerable.Range(range.From, range.To - range.From))];
            return new PlanStep(
                Round,
                passiveTiltDeg,
                new(patch, [.. patch.Select(cell => weights[cell])], hotspots, [.. hotspots.Select(i => services[i])]),
                [.. patch.Select(cell => couplings[cell])],
                [.. hotspots.Select(i => request.Hotspots[i].Users / sectionUsers[services[i]])],
                [.. places.Select(place => signalsMw[place])],
                [.. places.SelectMany(place => reception.BandsMw(place).ToArray())]).ToBytes();
        })];
    }

    /// <summary>Ends a round with the results of all its steps, in any order.</summary>
    public void Advance(IEnumerable<byte[]> results)
    {
        foreach (var part in results.Select(result => PlanPart.Read(new(result))))
        {
            foreach (var (cell, cellWeights) in part.Cells.Zip(part.Weights))
                weights[cell] = cellWeights;
            foreach (var (hotspot, service) in part.Hotspots.Zip(part.Services))
                services[hotspot] = service;
        }

        if (schedule.KindOf(Round) == RoundKind.Alone)
        {
            aloneServices = [.. services];
            aloneRates = new NetworkScorer(Transmitters(), request.Hotspots, Fidelity.Report, work).Score(aloneServices).RatesBpsHz;
        }

        Round++;
    }

    /// <summary>All that the rounds so far have found: 16 bytes for each weight and 24 for each hotspot.</summary>
    public byte[] Checkpoint() => new FlatWriter().Add(CheckpointFormat, Round, passiveTiltDeg)
        .AddWeights(weights).Add<Service>(services).Add<Service>(aloneServices).Add<double>(aloneRates).ToArray();

    /// <summary>Scores the plan, once every round is done.</summary>
    public NetworkPlan Finish()
    {
        if (Round < RoundCount)
            throw new InvalidOperationException($"The plan has done {Round} of its {RoundCount} rounds.");
        return PlanReport.Of(
            request, index, weights, services, new(request.Cells, request.Hotspots, aloneServices, aloneRates), passiveTiltDeg, work);
    }

    private Transmitter[] Transmitters() => [.. index.Panels.Select((panel, cell) => new Transmitter(panel, weights[cell]))];

    /// <summary>Where each hotspot starts. An array's element is weaker than a passive antenna, but its beams are not.</summary>
    private int[] StrongestCells()
    {
        var ranking = request.PassiveCells.Count == 0
            ? index
            : new([.. index.Panels.Select(panel => new Panel(WithUsualBeamGain(panel.Site)))]);
        int[] strongest = [.. request.Hotspots.Select(hotspot => ranking.StrongestOrNearest(EarthPoint.Of(hotspot.Position)))];
        var (busiest, count) = strongest.CountBy(cell => cell).MaxBy(entry => entry.Value);
        if (count > Limits.MaxHotspots)
        {
            throw new InvalidInputException(
                "hotspots", $"{count} entries in cell {request.Cells[busiest].CellId}",
                $"one cell takes at most {Limits.MaxHotspots}: give them as locations, which are clustered");
        }

        return strongest;

        // Beams that cover a whole sector keep the gain of the array's height, and little of its width's.
        static CellSite WithUsualBeamGain(CellSite site)
        {
            var rows = site.Array.Elements.DistinctBy(element => element.Z).Count();
            return site with { PowerDbm = Math.Min(CellSite.MaxPowerDbm, site.PowerDbm + 10 * Math.Log10(rows)) };
        }
    }

    private double[] CoupledRangesM(Probes probes) => [.. couplings.Select((hotspots, cell) =>
    {
        var farthest = 0.0;
        foreach (var hotspot in hotspots)
        {
            for (var (probe, to) = probes.Of(hotspot); probe < to; probe++)
                farthest = Math.Max(farthest, probes.Places[probe].SquaredDistance(index.Panels[cell].Ground.Origin));
        }

        return Math.Sqrt(farthest) + 1;
    })];
}
