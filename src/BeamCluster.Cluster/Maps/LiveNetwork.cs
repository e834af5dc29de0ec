using BeamCluster.Beamforming;
using Grpc.Core;

namespace BeamCluster.Cluster;

/// <summary>A live cell's settings, published weights and hotspots.</summary>
internal sealed record LiveCellView(CellSettings Settings, CellOutline Outline)
{
    /// <summary>A cell whose array has just changed is silent until it has weights for the new one.</summary>
    public Transmitter ToTransmitter()
    {
        var (weights, count) = (Outline.Weights.Beams.ToModel(), Settings.Site.Array.Count);
        return new(Settings.Panel, weights.AntennaCount == count ? weights : new(count, new System.Numerics.Complex[count]));
    }
}

/// <summary>Reads many live cells at once. It changes none of them.</summary>
internal sealed class LiveNetwork(CellGrains cells)
{
    private const int CallsAtOnce = 64;

    /// <summary>Cells that were deleted meanwhile are left out.</summary>
    public async Task<LiveCellView[]> ReadAsync(IReadOnlyList<CellSettings> wanted, CancellationToken cancellation)
    {
        var views = new LiveCellView?[wanted.Count];
        await Parallel.ForAsync(0, views.Length, new ParallelOptions { MaxDegreeOfParallelism = CallsAtOnce, CancellationToken = cancellation }, async (i, ended) =>
        {
            try
            {
                views[i] = new(wanted[i], await cells.CallAsync(wanted[i].CellId, cell => cell.GetOutlineAsync(), ended));
            }
            catch (RefusedException gone) when (gone.Code == StatusCode.NotFound)
            {
            }
        });
        return [.. views.OfType<LiveCellView>()];
    }
}
