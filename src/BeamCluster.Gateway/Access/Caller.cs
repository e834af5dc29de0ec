using System.Collections.Frozen;
using BeamCluster.Beamforming;
using Grpc.Core;

namespace BeamCluster.Gateway;

/// <summary>Who makes a call.</summary>
/// <param name="Name">The token's name, or empty without one.</param>
/// <param name="Roles">What it may do.</param>
/// <param name="CellIds">The cells that it is limited to, or null for all.</param>
internal sealed record Caller(string Name, Roles Roles, FrozenSet<string>? CellIds = null)
{
    /// <summary>Every caller of a server that asks for no tokens.</summary>
    public static Caller Trusted { get; } = new("", Roles.Admin);

    /// <summary>A caller without a valid token, where one is required.</summary>
    public static Caller Stranger { get; } = new("", Roles.None, []);

    /// <summary>Fires when its token is revoked.</summary>
    public CancellationToken Revoked { get; init; }

    /// <summary>Whether it is shown hotspots under a cell's <c>min_visible_users</c>.</summary>
    public bool SeesSmallHotspots => (Roles & (Roles.Planner | Roles.Admin)) != 0;

    public static Caller Of(ServerCallContext context) => context.GetHttpContext().Features.Get<Caller>() ?? Stranger;

    public bool MayUse(string cellId) => CellIds?.Contains(cellId) ?? true;

    public void RequireCell(string cellId)
    {
        if (!MayUse(cellId))
            throw new RpcException(new(StatusCode.PermissionDenied, $"The token {Name} is not for the cell {InputRules.Describe(cellId)}."));
    }
}
