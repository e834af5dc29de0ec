using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>Another cell, and the newest that it has told.</summary>
internal sealed record Neighbour(Panel Panel, CellBulletin Bulletin);

/// <summary>
/// A live cell's demand among its neighbours. Each cell maximizes its own users' objective plus that of the neighbours'
/// users whom it disturbs, so all of them climb the network's objective without waiting for one another.
/// </summary>
internal sealed class Neighbourhood
{
    /// <summary>How many of <see cref="SiteIndex.Neighbours"/> to exchange bulletins with.</summary>
    public const int Size = 18;

    private const int MostVictims = 64;
    private const int ProbesEach = 4;
    private const double LeastMargin = 0.002;
    private const double MarginGrowth = 1.25;

    private readonly Panel panel;
    private readonly IReadOnlyList<GroundHotspot> crowds;
    private readonly Neighbour[] neighbours;
    private readonly Probes probes;
    private readonly Dictionary<string, double[]> heardMw = [];
    private readonly double[] outsideMw;
    private readonly double noiseMw;

    /// <param name="panel">The cell.</param>
    /// <param name="crowds">Its hotspots on the ground, in the order of its problem's.</param>
    /// <param name="neighbours">Those that it has heard from. One whose bulletin predates a change of its array is ignored.</param>
    public Neighbourhood(Panel panel, IReadOnlyList<GroundHotspot> crowds, IEnumerable<Neighbour> neighbours)
    {
        (this.panel, this.crowds, noiseMw) = (panel, crowds, Transmitter.Milliwatts(panel.NoiseDbm));
        this.neighbours = [.. neighbours
            .Where(other => other.Bulletin.Weights.AntennaCount == other.Panel.Site.Array.Count)
            .Where(other => other.Panel.Site.PowerShareIn(panel.Site) > 0)
            .OrderBy(other => other.Panel.Site.CellId, StringComparer.Ordinal)];
        probes = new(crowds, ProbesEach);
        foreach (var (other, bulletin) in this.neighbours)
        {
            var overlap = other.Site.PowerShareIn(panel.Site);
            heardMw[other.Site.CellId] = Array.ConvertAll(MeanBeamsMw(new(other, bulletin.Weights)), beams => overlap * beams.Sum());
        }

        outsideMw = [.. crowds.Select((_, i) => heardMw.Values.Sum(parts => parts[i]))];
    }

    /// <summary>
    /// The margin that new weights must beat, after some revisions in a row that neighbours caused while the cell's own demand
    /// stood still. Cells that move at once could undo each other for ever; a margin that grows without bound must end that.
    /// </summary>
    public static double Margin(double publishMargin, int revisionsInARow) => revisionsInARow == 0
        ? publishMargin
        : Math.Max(publishMargin, LeastMargin) * Math.Pow(MarginGrowth, Math.Max(0, revisionsInARow - 4));

    /// <summary>The cell's problem with the neighbours' interference in its hotspots' SNR, and their hotspots as victims.</summary>
    public Problem Coordinate(Problem alone) => alone with
    {
        Hotspots = [.. alone.Hotspots.Select((hotspot, i) =>
            hotspot with { SnrDb = Clamp(hotspot.SnrDb - 10 * Math.Log10(1 + outsideMw[i] / noiseMw)) })],
        Victims = [.. neighbours.SelectMany(VictimsOf).OrderByDescending(Exposure).Take(MostVictims)],
    };

    /// <summary>What to tell the neighbours while these weights are published.</summary>
    /// <param name="weights">The weights.</param>
    /// <param name="sections">The section of each hotspot.</param>
    public CellBulletin Bulletin(BeamWeights weights, IReadOnlyList<int> sections)
    {
        var sectionUsers = new double[weights.BeamCount];
        for (var i = 0; i < crowds.Count; i++)
            sectionUsers[sections[i]] += crowds[i].Users;
        HotspotCondition[] conditions = [.. MeanBeamsMw(new(panel, weights)).Select((beams, i) => new HotspotCondition(
            crowds[i], crowds[i].Users / sectionUsers[sections[i]], beams[sections[i]],
            noiseMw + outsideMw[i] + beams.Where((_, beam) => beam != sections[i]).Sum()))];
        return new(weights, conditions, heardMw);
    }

    private static double Clamp(double snrDb) => Math.Clamp(snrDb, Limits.MinSnrDb, Limits.MaxSnrDb);

    private static double Exposure(Victim victim) => victim.Hotspot.Users / (1 + Transmitter.Milliwatts(-victim.Hotspot.SnrDb));

    private IEnumerable<Victim> VictimsOf(Neighbour neighbour)
    {
        var ownPartsMw = neighbour.Bulletin.HeardMw.GetValueOrDefault(panel.Site.CellId);
        var (overlap, theirNoiseMw) = (panel.Site.PowerShareIn(neighbour.Panel.Site), Transmitter.Milliwatts(neighbour.Panel.NoiseDbm));
        return neighbour.Bulletin.Hotspots.Select((condition, i) =>
        {
            var restMw = Math.Max(condition.RestMw - (ownPartsMw?[i] ?? 0), theirNoiseMw);
            var seen = panel.HotspotOf(condition.Crowd);
            return new Victim(seen with { SnrDb = Clamp(seen.SnrDb + 10 * Math.Log10(overlap * noiseMw / restMw)) },
                condition.SignalMw / restMw, condition.Share);
        });
    }

    /// <summary>For each of the cell's hotspots, the mean power of each of a transmitter's beams.</summary>
    private double[][] MeanBeamsMw(Transmitter source)
    {
        var (scratch, beamsMw) = (new Complex[source.Weights.AntennaCount], new double[source.Weights.BeamCount]);
        return [.. crowds.Select((_, i) =>
        {
            var (from, to) = probes.Of(i);
            var means = new double[beamsMw.Length];
            for (var probe = from; probe < to; probe++)
            {
                source.PowersAt(probes.Places[probe], scratch, beamsMw);
                for (var beam = 0; beam < means.Length; beam++)
                    means[beam] += beamsMw[beam] / (to - from);
            }

            return means;
        })];
    }
}
