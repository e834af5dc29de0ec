using System.Security.Cryptography.X509Certificates;

namespace BeamCluster.Api;

/// <summary>How a <see cref="BeamClusterClient"/> connects.</summary>
public sealed class BeamClusterClientOptions
{
    /// <summary>The bearer token sent with every call. A server on loopback needs none.</summary>
    public string? Token { get; init; }

    /// <summary>The authorities that may have signed the server's certificate, in place of the system's.</summary>
    public X509Certificate2Collection? TrustedAuthorities { get; init; }
}
