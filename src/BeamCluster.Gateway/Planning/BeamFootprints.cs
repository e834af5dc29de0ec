using BeamCluster.Beamforming;
using BeamCluster.Cluster;

namespace BeamCluster.Gateway;

/// <summary>Works out where live cells' beams fall on the ground, bearing by bearing.</summary>
internal sealed class BeamFootprints(CellCatalog catalog, CellGrains cells)
{
    private const int MaxCells = 250, MaxWeights = 32_768;
    private const int Bearings = 180, Rings = 12;

    // One silent silo must not hold up the other cells' beams.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public async Task<IEnumerable<V1.CellFootprint>> DrawAsync(IReadOnlyList<string> cellIds, Caller caller, CancellationToken cancellation)
    {
        if (cellIds.Count > MaxCells)
            throw new InvalidInputException("cell_ids", $"{cellIds.Count} entries", $"must have at most {MaxCells}");
        foreach (var cellId in cellIds)
            caller.RequireCell(cellId);

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Patience);
        var weightCount = 0;
        var wanted = cellIds.Select((await catalog.ReadAsync()).Find).OfType<CellSettings>()
            .TakeWhile(cell => (weightCount += cell.Site.Array.Count * cell.Site.BeamCount) <= MaxWeights).ToList();
        var published = await Task.WhenAll(wanted.Select(cell => ReadAsync(cell.CellId, patience.Token)));
        cancellation.ThrowIfCancellationRequested();

        // Just after a change of array, the weights and the settings may not belong together.
        return [.. wanted.Zip(published).Where(cell => cell.Second?.Beams[0].Re.Count == cell.First.Site.Array.Count).Select(cell => Draw(cell.First.Site, cell.Second!))];
    }

    private static V1.CellFootprint Draw(CellSite site, V1.Weights weights)
    {
        var (panel, pattern) = (new Panel(site), new BeamPattern(site.Array, site.Hardware, weights.Beams.ToModel()));

        // Rings evenly spaced in 1 / distance are about evenly spaced in elevation.
        var (outerM, innerM) = (site.Sector.OuterRadiusM, Math.Clamp(site.HeightM, site.Sector.InnerRadiusM, site.Sector.OuterRadiusM));
        var ringsM = Enumerable.Range(0, Rings).Select(ring => 1 / double.Lerp(1 / outerM, 1 / innerM, ring / (Rings - 1.0))).ToArray();

        var footprint = new V1.CellFootprint { CellId = site.CellId, Revision = weights.Revision, OuterRadiusM = outerM };
        footprint.Beams.Add(weights.Beams.Select(_ => new V1.BeamFootprint()));
        for (var bearing = 0; bearing < Bearings; bearing++)
        {
            var directions = Array.ConvertAll(ringsM, radiusM => panel.DirectionOf(GroundOffset.Towards(bearing * 360.0 / Bearings, radiusM)));
            foreach (var (beam, drawn) in footprint.Beams.Index())
                drawn.GainDbi.Add((float)Math.Round(directions.Max(direction => pattern.GainDbi(direction, beam)), 1));
        }

        return footprint;
    }

    private async Task<V1.Weights?> ReadAsync(string cellId, CancellationToken patience)
    {
        try
        {
            return await cells.CallAsync(cellId, cell => cell.GetWeightsAsync(), patience);
        }
        catch (Exception failure) when (CellGrains.IsPassing(failure) || failure is RefusedException or StoreUnavailableException)
        {
            return null;
        }
    }
}
