using System.Security.Cryptography.X509Certificates;
using Grpc.Core;

namespace BeamCluster.Api;

/// <summary>How a <see cref="BeamClusterClient"/> connects.</summary>
public sealed class BeamClusterClientOptions
{
    /// <summary>The bearer token sent with every call. A server on loopback needs none.</summary>
    public string? Token { get; init; }

    /// <summary>The authorities that may have signed the server's certificate, in place of the system's.</summary>
    public X509Certificate2Collection? TrustedAuthorities { get; init; }

    /// <summary>How long a stream tries to get its server back before it fails. Null, the default, is for ever.</summary>
    public TimeSpan? ReconnectTimeout { get; init; }

    /// <summary>Called with the cause when a stream loses its server and starts to reconnect.</summary>
    public Action<RpcException>? OnDisconnected { get; init; }
}
