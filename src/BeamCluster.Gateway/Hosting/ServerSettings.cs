using BeamCluster.Cluster;

namespace BeamCluster.Gateway;

/// <summary>Every setting of a server. Each property's name is its key in the configuration's <see cref="Section"/>.</summary>
internal sealed record ServerSettings : ClusterSettings
{
    public const string Section = "BeamCluster";

    /// <summary>The address and port of the API. Port 0 chooses a free one.</summary>
    public string Listen { get; init; } = "127.0.0.1:5080";
}
