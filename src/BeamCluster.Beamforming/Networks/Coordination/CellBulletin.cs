namespace BeamCluster.Beamforming;

/// <summary>How one hotspot is doing. Powers are means over its users.</summary>
/// <param name="Crowd">Where it is.</param>
/// <param name="Share">Its share of its section.</param>
/// <param name="SignalMw">From its own beam.</param>
/// <param name="RestMw">Noise, and all interference that its cell knows of.</param>
internal readonly record struct HotspotCondition(GroundHotspot Crowd, double Share, double SignalMw, double RestMw);

/// <summary>
/// What a cell tells its neighbours: what it sends, and how its hotspots are doing, from which each neighbour works out
/// what its own interference costs them. A newer bulletin replaces an older one, so any may be lost or late.
/// </summary>
/// <param name="Weights">Its published weights.</param>
/// <param name="Hotspots">Its demand.</param>
/// <param name="HeardMw">For each neighbour that it heard, by id, that neighbour's part of each hotspot's rest.</param>
internal sealed record CellBulletin(BeamWeights Weights, HotspotCondition[] Hotspots, IReadOnlyDictionary<string, double[]> HeardMw)
{
    // A tenth is 0.4 dB, which moves a neighbour's best weights by far less than any publishing margin.
    private const double NewsworthyChange = 0.1;

    public static CellBulletin FromBytes(byte[] bytes)
    {
        var reader = new FlatReader(bytes);
        var (weights, hotspots, heard) = (reader.NextWeights()[0], reader.Next<HotspotCondition>(), reader.Next<int>()[0]);
        var heardMw = Enumerable.Range(0, heard).ToDictionary(_ => new string(reader.Next<char>()), _ => reader.Next<double>());
        return new(weights, hotspots, heardMw);
    }

    public byte[] ToBytes()
    {
        var writer = new FlatWriter().AddWeights([Weights]).Add<HotspotCondition>(Hotspots).Add(HeardMw.Count);
        foreach (var (cellId, partsMw) in HeardMw)
            writer.Add<char>(cellId).Add<double>(partsMw);
        return writer.ToArray();
    }

    /// <summary>Whether neighbours that hold an earlier bulletin need this one. Once nothing is news, the exchange stops.</summary>
    public bool IsNewsAfter(CellBulletin? earlier) =>
        earlier is null
        || !Weights.Values.SequenceEqual(earlier.Weights.Values)
        || Hotspots.Length != earlier.Hotspots.Length
        || Hotspots.Zip(earlier.Hotspots).Any(pair =>
            Differ(pair.First.Crowd.Users, pair.Second.Crowd.Users)
            || Differ(pair.First.SignalMw, pair.Second.SignalMw)
            || Differ(pair.First.RestMw, pair.Second.RestMw));

    private static bool Differ(double now, double before) => Math.Abs(now - before) > NewsworthyChange * before;
}
