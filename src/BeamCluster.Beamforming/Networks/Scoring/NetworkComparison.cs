namespace BeamCluster.Beamforming;

/// <summary>
/// A live network's throughput with each hotspot on its strongest beam, beside the passive baseline's on the same demand. It is
/// asked for again and again, so a large network is sampled more coarsely than a plan is: errors average out over its cells.
/// </summary>
internal sealed record NetworkComparison(NetworkScore Current, NetworkScore Passive, double AreaKm2)
{
    private const int MostCellsInFull = 100;
    private const int CoarseProbes = 4;

    /// <summary>The baseline's best tilt. On a large network it is the best near a guess, which takes a third of the scoring.</summary>
    public static int PassiveTiltDeg(
        PassiveBaseline baseline, int cellCount, IReadOnlyList<GroundHotspot> hotspots, int guessDeg, ParallelOptions work)
    {
        if (cellCount <= MostCellsInFull)
            return baseline.BestTiltDeg(hotspots, work);

        var (tiltDeg, best) = (guessDeg, TotalAt(guessDeg));
        for (var step = 1; step >= -1 && tiltDeg == guessDeg; step -= 2)
        {
            while (tiltDeg + step is >= 0 and <= PassiveBaseline.MaxTiltDeg && TotalAt(tiltDeg + step) is var total && total > best)
                (tiltDeg, best) = (tiltDeg + step, total);
        }

        return tiltDeg;

        double TotalAt(int degrees) => baseline.Score(hotspots, degrees, Fidelity.Search, probesEach: 1, work).TotalBpsHz;
    }

    /// <summary>Needs at least one cell.</summary>
    public static NetworkComparison Of(
        IReadOnlyList<Transmitter> cells, IReadOnlyList<GroundHotspot> hotspots, int passiveTiltDeg, ParallelOptions work)
    {
        var (fidelity, probesEach) = cells.Count <= MostCellsInFull ? (Fidelity.Report, Probes.ForReport) : (Fidelity.Search, CoarseProbes);
        return new(
            new NetworkScorer(cells, hotspots, fidelity, work, probesEach).ScoreOnStrongestBeams(),
            new PassiveBaseline([.. cells.Select(cell => cell.Panel.Site)]).Score(hotspots, passiveTiltDeg, fidelity, probesEach, work),
            SectorArea.UnionKm2(new([.. cells.Select(cell => cell.Panel)]), work));
    }
}
