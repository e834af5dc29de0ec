using BeamCluster.Beamforming;
using Grpc.Core;

namespace BeamCluster.Cluster;

/// <summary>Reads the revisions that a cell keeps, straight from the store: only the newest is ever in a grain's memory.</summary>
internal sealed class RevisionHistory(IStore store)
{
    public const string Kind = "weights";
    public const int Kept = 64;

    /// <summary>Newest first.</summary>
    public async Task<List<V1.Weights>> ListAsync(CellSettings cell, long afterRevision = 0, CancellationToken cancellation = default)
    {
        var entries = await store.ReadJournalAsync(new(Kind, cell.CellId), afterRevision, cancellation);
        return [.. entries.Reverse().Select(entry => StoredRevision.Parser.ParseFrom(entry.Data))
            .Where(stored => stored.Incarnation == cell.Incarnation).Select(stored => stored.Weights)];
    }

    /// <exception cref="RefusedException">It is not kept.</exception>
    public async Task<V1.Weights> GetAsync(CellSettings cell, long revision, CancellationToken cancellation = default)
    {
        if (revision < 0)
            throw new InvalidInputException("revision", revision, "must not be negative");
        if ((await ListAsync(cell, revision - 1, cancellation)).Find(weights => weights.Revision == revision) is { } found)
            return found;
        var kept = await ListAsync(cell, 0, cancellation);
        var range = kept.Count > 0 ? $"revisions {kept[^1].Revision} to {kept[0].Revision}" : "none yet";
        throw new RefusedException(StatusCode.NotFound, $"The cell {cell.CellId} has no revision {revision}. It keeps {range}.");
    }
}
