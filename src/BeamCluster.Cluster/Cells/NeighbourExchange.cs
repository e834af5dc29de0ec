using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>A <see cref="CellBulletin"/> on its way.</summary>
/// <param name="CellId">Whose it is.</param>
/// <param name="Stamp">Rises from each of that cell's bulletins to its next.</param>
/// <param name="Bytes">The bulletin. The cells of one silo share these, and unpack them only for a solve.</param>
[GenerateSerializer]
[Immutable]
[Alias("PostedBulletin")]
internal sealed record PostedBulletin(string CellId, long Stamp, byte[] Bytes);

/// <summary>
/// One coordinating cell's exchange of bulletins with those of its neighbours that coordinate too. Nobody waits for
/// anybody: news is pushed one way, and renewing a subscription now and then makes good whatever was lost. None of it is
/// stored, since a cell that comes back simply asks again. Its caller keeps it on one scheduler.
/// </summary>
internal sealed class NeighbourExchange(string cellId, CellGrains cells, CellCatalog catalog, TimeProvider clock)
{
    public static readonly TimeSpan Renewal = TimeSpan.FromSeconds(15);

    private readonly Dictionary<string, long> listeners = [];
    private readonly Dictionary<string, PostedBulletin> heard = [];
    private Dictionary<string, Panel> neighbours = [];
    private long chosenFrom = -1;
    private PostedBulletin? told;

    /// <summary>Raised when <see cref="Version"/> has risen.</summary>
    public event Action? Heard;

    /// <summary>Rises with every change in what the neighbours have said.</summary>
    public long Version { get; private set; }

    /// <summary>What this cell last told them.</summary>
    public byte[]? Told => told?.Bytes;

    public (Panel Panel, byte[] Bulletin)[] Gather() => [.. heard.Values.Select(bulletin => (neighbours[bulletin.CellId], bulletin.Bytes))];

    /// <summary>Chooses the neighbours anew if cells have changed, and subscribes to the new ones, or to all.</summary>
    public async Task RenewAsync(bool all)
    {
        var (snapshot, before) = (catalog.Current, neighbours);
        if (snapshot.Version != chosenFrom)
        {
            chosenFrom = snapshot.Version;
            var chosen = snapshot.Find(cellId) is { Coordinates: true } ? await Task.Run(() => Choose(snapshot)) : [];
            if (snapshot.Version == chosenFrom)
                neighbours = chosen;
            if (heard.Keys.Where(id => !neighbours.ContainsKey(id)).ToList() is { Count: > 0 } gone)
            {
                gone.ForEach(id => heard.Remove(id));
                Announce();
            }
        }

        foreach (var id in neighbours.Keys.Where(id => all || !before.ContainsKey(id)).ToList())
            SubscribeAsync(id).Ignore();
    }

    /// <summary>Has this cell's bulletins sent to another for a few renewals, and gives the last unless that cell has it.</summary>
    public PostedBulletin? AddListener(string listenerId, long heldStamp)
    {
        listeners[listenerId] = clock.GetTimestamp();
        RenewAsync(all: false).Ignore();
        return told?.Stamp == heldStamp ? null : told;
    }

    public void Hear(PostedBulletin bulletin)
    {
        if (neighbours.ContainsKey(bulletin.CellId) && !(heard.GetValueOrDefault(bulletin.CellId)?.Stamp >= bulletin.Stamp))
            Keep(bulletin);
    }

    /// <summary>Sends news to the listeners. The cell's own neighbours get it too, since after a failover it knows no listeners.</summary>
    public void Tell(byte[] bulletin)
    {
        told = new(cellId, Math.Max(clock.GetUtcNow().UtcTicks, (told?.Stamp ?? 0) + 1), bulletin);
        foreach (var (id, renewed) in listeners)
        {
            if (clock.GetElapsedTime(renewed) > 3 * Renewal)
                listeners.Remove(id);
        }

        foreach (var id in listeners.Keys.Union(neighbours.Keys))
            cells[id].HearAsync(told).Ignore();
    }

    private Dictionary<string, Panel> Choose(CatalogSnapshot snapshot) =>
        snapshot.Index.Neighbours(snapshot.PlaceOf(cellId), Neighbourhood.Size)
            .Select(place => snapshot.Ordered[place])
            .Where(other => other.Coordinates)
            .ToDictionary(other => other.CellId, other => other.Panel);

    private async Task SubscribeAsync(string id)
    {
        var held = heard.GetValueOrDefault(id);

        // The answer stands even with a lower stamp, as after a move to a silo whose clock is behind, unless a push overtook it.
        if (await cells[id].SubscribeAsync(cellId, held?.Stamp ?? 0) is not { } bulletin)
            return;
        if (neighbours.ContainsKey(id) && ReferenceEquals(heard.GetValueOrDefault(id), held))
            Keep(bulletin);
        else
            Hear(bulletin);
    }

    private void Keep(PostedBulletin bulletin)
    {
        heard[bulletin.CellId] = bulletin;
        Announce();
    }

    private void Announce()
    {
        Version++;
        Heard?.Invoke();
    }
}
