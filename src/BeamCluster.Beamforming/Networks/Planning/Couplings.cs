namespace BeamCluster.Beamforming;

/// <summary>
/// Chooses the hotspots that each cell's search looks at: its own, and those of other cells that it can hurt most. The
/// rest still hear it, but do not shape its weights. That keeps the work per cell the same in a network of any size.
/// </summary>
internal static class Couplings
{
    private const int CellsHeard = 96;

    // Coordinated beams deliver about this share of a neighbour's single-element level to a hotspot.
    private const double UsualLeak = 0.1;

    /// <summary>For each cell, hotspots in rising order.</summary>
    public static int[][] Choose(
        SiteIndex index, IReadOnlyList<GroundHotspot> hotspots, int[] strongestCells, int victims, ParallelOptions work)
    {
        var chosen = index.Panels.Select(_ => new PriorityQueue<int, (double Harm, int Hotspot)>()).ToArray();
        Parallel.For(0, hotspots.Count, work, i =>
        {
            var (place, home) = (EarthPoint.Of(hotspots[i].Position), strongestCells[i]);
            var heard = index.Nearest(place, CellsHeard).Where(cell => cell != home)
                .Select(cell => (Cell: cell, Mw: ElementMw(index.Panels[cell], place))).ToArray();
            var floorMw = Transmitter.Milliwatts(index.Panels[home].NoiseDbm) + UsualLeak * heard.Sum(other => other.Mw);
            foreach (var (cell, mw) in heard)
            {
                lock (chosen[cell])
                {
                    chosen[cell].Enqueue(i, (hotspots[i].Users * mw / (mw + floorMw), i));
                    if (chosen[cell].Count > victims)
                        chosen[cell].Dequeue();
                }
            }
        });

        var own = Enumerable.Range(0, hotspots.Count).ToLookup(i => strongestCells[i]);
        return [.. chosen.Select((queue, cell) => queue.UnorderedItems.Select(item => item.Element).Concat(own[cell]).Order().ToArray())];
    }

    private static double ElementMw(Panel panel, in EarthPoint place) =>
        Transmitter.Milliwatts(panel.LinkTo(panel.Ground.Locate(place)).LevelDbm);
}
