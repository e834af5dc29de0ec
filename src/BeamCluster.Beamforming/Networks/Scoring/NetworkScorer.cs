using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>Scores one set of weights on one demand, counting every interferer.</summary>
internal sealed class NetworkScorer
{
    private const int MostProbes = 500_000;

    private readonly IReadOnlyList<Transmitter> cells;
    private readonly IReadOnlyList<GroundHotspot> hotspots;
    private readonly CellSite[] sites;
    private readonly Bands bands;
    private readonly Fidelity fidelity;
    private readonly ParallelOptions work;
    private readonly Lazy<Reception> atCentres;
    private readonly Probes centres, probes;
    private Reception? atProbes;
    private double[] exactRangesM;

    public NetworkScorer(
        IReadOnlyList<Transmitter> cells, IReadOnlyList<GroundHotspot> hotspots,
        Fidelity fidelity, ParallelOptions work, int probesEach = Probes.ForReport)
    {
        (this.cells, this.hotspots, this.fidelity, this.work) = (cells, hotspots, fidelity, work);
        sites = [.. cells.Select(cell => cell.Panel.Site)];
        bands = new(sites);

        // The errors of very many hotspots average out, so they can do with fewer probes each.
        var affordable = Math.Max(MostProbes / Math.Max(hotspots.Count(hotspot => hotspot.RadiusM > 0), 1), Probes.ForSearch);
        (centres, probes) = (new(hotspots, 1), new(hotspots, Math.Min(probesEach, affordable)));
        exactRangesM = new double[cells.Count];
        atCentres = new(() => probes.Places.Length == hotspots.Count && atProbes is not null
            ? atProbes
            : new(cells, bands, centres.Places, exactRangesM, fidelity, work));
    }

    /// <summary>The beam that a phone at a hotspot's centre hears best.</summary>
    public HeardBeam StrongestAt(int hotspot) => atCentres.Value.Strongest(hotspot);

    /// <summary>The best that a phone at a hotspot's centre hears from one cell.</summary>
    public HeardBeam StrongestAt(int hotspot, int cell)
    {
        var beamsMw = cells[cell]
            .PowersAt(centres.Places[hotspot], new Complex[sites[cell].Array.Count], new double[Limits.MaxBeams]).ToArray();
        return new(cell, Array.IndexOf(beamsMw, beamsMw.Max()), beamsMw.Max());
    }

    /// <summary>The score with each hotspot on its strongest beam, where phones would put it.</summary>
    public NetworkScore ScoreOnStrongestBeams() =>
        Score([.. Enumerable.Range(0, hotspots.Count).Select(i => StrongestAt(i)).Select(heard => new Service(heard.Cell, heard.Beam))]);

    public NetworkScore Score(Service[] services)
    {
        var reception = ReceptionExactFor(services);
        var scratch = new Complex[Limits.MaxAntennas];
        var beamsMw = new double[Limits.MaxBeams];
        var rates = new double[hotspots.Count];
        for (var i = 0; i < rates.Length; i++)
        {
            var ((cell, section), (from, to)) = (services[i], probes.Of(i));
            for (var probe = from; probe < to; probe++)
            {
                var signalMw = cells[cell].PowersAt(probes.Places[probe], scratch, beamsMw)[section];
                rates[i] += Math.Log2(1 + reception.Sinr(probe, cell, signalMw)) / (to - from);
            }
        }

        return new(sites, hotspots, services, rates);
    }

    // A signal is subtracted from all that is heard, so the serving cell's part of that must be exact.
    private Reception ReceptionExactFor(Service[] services)
    {
        var needed = new double[cells.Count];
        for (var i = 0; i < services.Length; i++)
        {
            var (cell, (from, to)) = (services[i].Cell, probes.Of(i));
            for (var probe = from; probe < to; probe++)
                needed[cell] = Math.Max(needed[cell], Math.Sqrt(probes.Places[probe].SquaredDistance(cells[cell].Panel.Ground.Origin)));
        }

        if (atProbes is not null && needed.Zip(exactRangesM).All(ranges => ranges.First <= ranges.Second || atProbes.IsExact))
            return atProbes;

        // With room to spare, the same reception serves for another choice of cells.
        var usualM = needed.Average();
        exactRangesM = [.. needed.Select(range => Math.Max(range + 1, 2 * usualM))];
        return atProbes = new(cells, bands, probes.Places, exactRangesM, fidelity, work);
    }
}
