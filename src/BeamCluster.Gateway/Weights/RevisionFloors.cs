using System.Collections.Concurrent;
using BeamCluster.V1;

namespace BeamCluster.Gateway;

/// <summary>
/// The highest revision of each cell that a gateway has served. While silos come and go a cell may briefly run twice, and
/// this keeps the one that is behind from taking a reader back.
/// </summary>
internal sealed class RevisionFloors
{
    private readonly ConcurrentDictionary<string, long> floors = [];

    /// <summary>Whether these weights may be served. If so, no older ones may from now on.</summary>
    public bool Admit(Weights weights) =>
        floors.TryGetValue(weights.CellId, out var floor) && floor >= weights.Revision
            ? floor == weights.Revision
            : floors.AddOrUpdate(weights.CellId, weights.Revision, (_, known) => Math.Max(known, weights.Revision)) == weights.Revision;
}
