using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Grpc.Core;

namespace BeamCluster.Gateway;

/// <summary>Checks the cell that a request names.</summary>
internal static class CellNames
{
    /// <summary>The id, if it is well formed and the caller may use that cell. The cell need not exist.</summary>
    public static string CellId(this ServerCallContext context, string cellId, string field = "cell_id")
    {
        var rules = new InputRules();
        rules.Name(field, cellId);
        rules.ThrowIfBroken();
        Caller.Of(context).RequireCell(cellId);
        return cellId;
    }
}
