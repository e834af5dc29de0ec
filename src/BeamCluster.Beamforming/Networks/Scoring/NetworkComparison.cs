namespace BeamCluster.Beamforming;

/// <summary>A network's throughput under given weights, beside the passive baseline's on the same demand.</summary>
internal sealed record NetworkComparison(NetworkScore Current, NetworkScore Passive, int PassiveTiltDeg, double AreaKm2)
{
    /// <param name="cells">At least one.</param>
    /// <param name="hotspots">The demand. With none, every figure is zero.</param>
    /// <param name="services">Who serves each hotspot. Null puts each on its strongest beam.</param>
    /// <param name="work">Threads and cancellation.</param>
    /// <param name="passiveTiltDeg">The baseline's tilt, from an earlier comparison. Null tunes it, which is most of the work.</param>
    public static NetworkComparison Of(
        IReadOnlyList<Transmitter> cells, IReadOnlyList<GroundHotspot> hotspots, Service[]? services, ParallelOptions work, int? passiveTiltDeg = null)
    {
        var scorer = new NetworkScorer(cells, hotspots, Fidelity.Report, work);
        var baseline = new PassiveBaseline([.. cells.Select(cell => cell.Panel.Site)]);
        var tiltDeg = passiveTiltDeg ?? baseline.BestTiltDeg(hotspots, work);
        return new(
            services is null ? scorer.ScoreOnStrongestBeams() : scorer.Score(services),
            baseline.Score(hotspots, tiltDeg, work),
            tiltDeg,
            SectorArea.UnionKm2(new([.. cells.Select(cell => cell.Panel)]), work));
    }
}
