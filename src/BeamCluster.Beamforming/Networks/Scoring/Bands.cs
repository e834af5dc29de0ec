namespace BeamCluster.Beamforming;

/// <summary>A network's distinct pairs of carrier and bandwidth. Received power is summed for each of them.</summary>
internal sealed class Bands
{
    public const int MaxCount = 64;

    private readonly int[] bandOfCell;
    private readonly double[] shares;

    public Bands(IEnumerable<CellSite> sites)
    {
        Dictionary<(double, double), int> known = [];
        List<CellSite> examples = [];
        bandOfCell = [.. sites.Select(site =>
        {
            if (known.TryAdd((site.FrequencyMhz, site.BandwidthMhz), examples.Count))
                examples.Add(site);
            return known[(site.FrequencyMhz, site.BandwidthMhz)];
        })];
        Count = examples.Count;
        if (Count > MaxCount)
            throw new InvalidInputException(
                "cells", $"on {Count} carriers", $"must use at most {MaxCount} pairs of frequency and bandwidth");
        shares = [.. examples.SelectMany(victim => examples.Select(source => source.PowerShareIn(victim)))];
    }

    public int Count { get; }

    public int Of(int cell) => bandOfCell[cell];

    /// <summary>The share of one cell's power that another cell's phones hear.</summary>
    public double Share(int sourceCell, int listeningCell) => shares[bandOfCell[listeningCell] * Count + bandOfCell[sourceCell]];

    /// <summary>All that a cell's phone hears, its own signal included, given the power that arrives in each band.</summary>
    public double HeardMw(int listeningCell, ReadOnlySpan<double> bandsMw)
    {
        var sum = 0.0;
        for (var band = 0; band < Count; band++)
            sum += shares[bandOfCell[listeningCell] * Count + band] * bandsMw[band];
        return sum;
    }
}
