namespace BeamCluster.Beamforming;

/// <summary>Turns the end of a search into a plan: beams in order of azimuth, and every figure.</summary>
internal static class PlanReport
{
    public static NetworkPlan Of(
        PlanRequest request, SiteIndex index, BeamWeights[] weights, Service[] found,
        NetworkScore alone, int passiveTiltDeg, ParallelOptions work)
    {
        var services = found.ToArray();
        var served = Enumerable.Range(0, services.Length).ToLookup(i => found[i].Cell);
        var cells = new PlannedCell[weights.Length];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            var (panel, cellWeights) = (index.Panels[cell], weights[cell]);
            Hotspot[] own = [.. served[cell].Select(i => panel.HotspotOf(request.Hotspots[i]) with { Section = found[i].Section })];
            var ranges = own.Length == 0 && request.BackgroundShare > 0
                ? [.. Enumerable.Range(0, panel.Site.BeamCount).Select(beam => IdleBeam.AzimuthRange(panel.Site, beam))]
                : Sections.AzimuthRanges(panel.Site.ProblemFor(own), panel.Site.Sector.WidthDeg);
            int[] order = [.. Enumerable.Range(0, ranges.Length).OrderBy(beam => ranges[beam]?.FromDeg ?? double.MaxValue)];
            foreach (var i in served[cell])
                services[i] = new(cell, Array.IndexOf(order, found[i].Section));
            cells[cell] = new(
                panel.Site,
                request.PassiveCells.Contains(cell),
                new(cellWeights.AntennaCount, [.. order.SelectMany(beam => cellWeights.Beam(beam).ToArray())]),
                [.. order.Select(beam => ranges[beam])]);
        }

        var scorer = new NetworkScorer(
            [.. cells.Select((cell, i) => new Transmitter(index.Panels[i], cell.Weights))], request.Hotspots, Fidelity.Report, work);
        return new()
        {
            Request = request,
            Cells = cells,
            Optimized = scorer.Score(services),
            OnStrongestBeams = scorer.ScoreOnStrongestBeams(),
            Alone = alone,
            Passive = request.Baseline().Score(request.Hotspots, passiveTiltDeg, work),
            PassiveTiltDeg = passiveTiltDeg,
            AreaKm2 = SectorArea.UnionKm2(index, work),
            Attachments = [.. services.Select((service, i) => AttachmentOf(scorer.StrongestAt(i), scorer.StrongestAt(i, service.Cell)))],
        };
    }

    private static Attachment AttachmentOf(HeardBeam strongest, HeardBeam planned) => new(
        new(strongest.Cell, strongest.Beam),
        strongest.Cell == planned.Cell || strongest.PowerMw <= planned.PowerMw
            ? 0
            : Math.Min(10 * Math.Log10(strongest.PowerMw / planned.PowerMw), 300));
}
