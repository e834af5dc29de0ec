using BeamCluster.Beamforming;
using Grpc.Core;

namespace BeamCluster.Cluster;

/// <summary>
/// A well-formed request that the state of things does not allow. It crosses silos, and reaches the caller as its status.
/// </summary>
[GenerateSerializer]
[Alias("Refused")]
internal sealed class RefusedException : Exception
{
    [Id(0)]
    private readonly int code;

    public RefusedException(StatusCode code, string message)
        : base(message) => this.code = (int)code;

    public StatusCode Code => (StatusCode)code;

    public static RefusedException NoSuchCell(string cellId) =>
        new(StatusCode.NotFound, $"There is no cell with the id {InputRules.Describe(cellId)}.");
}
