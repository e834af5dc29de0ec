namespace BeamCluster.Beamforming;

/// <summary>The same masts and power with passive antennas, all at one tilt. Each hotspot takes its strongest cell.</summary>
internal sealed class PassiveBaseline(IReadOnlyList<CellSite> sites, ElementPattern? pattern = null)
{
    public const int MaxTiltDeg = 15;

    private readonly AntennaArray antenna = AntennaArray.Linear(1, pattern: pattern ?? ElementPattern.PassiveSector);

    /// <summary>One cell with the passive antenna in place of its array.</summary>
    public CellSite SiteOf(int cell, int tiltDeg) =>
        sites[cell] with { Array = antenna, BeamCount = 1, TiltDeg = tiltDeg, Hardware = Hardware.Ideal, QuietDirections = [] };

    public Transmitter[] Transmitters(int tiltDeg) =>
        [.. Enumerable.Range(0, sites.Count).Select(cell => new Transmitter(new(SiteOf(cell, tiltDeg)), Transmitter.FullPower))];

    /// <summary>The whole number of degrees with the highest total: a gain counts only over a well-tuned baseline.</summary>
    public int BestTiltDeg(IReadOnlyList<GroundHotspot> hotspots, ParallelOptions work)
    {
        // A passive beam is much wider than a hotspot, so a few probes rank the tilts as many would.
        var probesEach = (long)sites.Count * hotspots.Count * Probes.ForSearch <= Fidelity.Search.ExactPairs ? Probes.ForSearch : 1;
        return Enumerable.Range(0, MaxTiltDeg + 1).MaxBy(tiltDeg => Score(hotspots, tiltDeg, Fidelity.Search, probesEach, work).TotalBpsHz);
    }

    public NetworkScore Score(IReadOnlyList<GroundHotspot> hotspots, int tiltDeg, ParallelOptions work) =>
        Score(hotspots, tiltDeg, Fidelity.Report, Probes.ForReport, work);

    public NetworkScore Score(IReadOnlyList<GroundHotspot> hotspots, int tiltDeg, Fidelity fidelity, int probesEach, ParallelOptions work)
    {
        var cells = Transmitters(tiltDeg);
        var index = new SiteIndex([.. cells.Select(cell => cell.Panel)]);
        Service[] services = [.. hotspots.Select(hotspot => new Service(index.StrongestOrNearest(EarthPoint.Of(hotspot.Position)), 0))];
        return new NetworkScorer(cells, hotspots, fidelity, work, probesEach).Score(services);
    }
}
