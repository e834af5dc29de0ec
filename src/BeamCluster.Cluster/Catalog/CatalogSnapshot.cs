using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>All cells' settings, at least as new as one version of the catalog. Immutable.</summary>
internal sealed class CatalogSnapshot
{
    private static readonly Comparer<CellSettings> ById = Comparer<CellSettings>.Create(
        (a, b) => string.CompareOrdinal(a.CellId, b.CellId));

    private readonly Lazy<CellSettings[]> ordered;
    private readonly Lazy<SiteIndex> index;

    public CatalogSnapshot(long version, Dictionary<string, CellSettings> cells)
    {
        (Version, Cells) = (version, cells);
        ordered = new(() => [.. cells.Values.Order(ById)]);
        index = new(() => new([.. Ordered.Select(cell => cell.Panel)]));
    }

    public long Version { get; }

    public IReadOnlyDictionary<string, CellSettings> Cells { get; }

    /// <summary>By id.</summary>
    public IReadOnlyList<CellSettings> Ordered => ordered.Value;

    /// <summary>Names cells by their place in <see cref="Ordered"/>.</summary>
    public SiteIndex Index => index.Value;

    /// <summary>The place in <see cref="Ordered"/> of a cell that exists.</summary>
    public int PlaceOf(string cellId) => Array.BinarySearch(ordered.Value, Cells[cellId], ById);

    public CellSettings? Find(string cellId) => Cells.GetValueOrDefault(cellId);
}
