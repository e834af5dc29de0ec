using System.Security.Cryptography.X509Certificates;
using BeamCluster.Beamforming;
using Orleans.Connections.Security;

namespace BeamCluster.Cluster;

/// <summary>
/// Mutual TLS inside the cluster. A peer is whoever holds a certificate of the cluster's authority: names are not compared,
/// since silos are reached by addresses that change.
/// </summary>
internal sealed class ClusterTls
{
    private readonly X509Certificate2 own;
    private readonly X509Certificate2Collection authorities;

    private ClusterTls(ClusterSettings settings)
    {
        own = PemFiles.ReadWithKey("--cluster-certificate", settings.ClusterCertificate!, settings.ClusterKey);
        authorities = PemFiles.ReadAll("--cluster-ca", settings.ClusterCa!);
        if (!IsPeer(own))
        {
            throw new InvalidInputException(
                "--cluster-certificate", settings.ClusterCertificate, "must be in date, signed by --cluster-ca, and allow both server and client use");
        }
    }

    public static ClusterTls? Of(ClusterSettings settings) => settings.ClusterCertificate is null ? null : new(settings);

    public void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = own;
        tls.RemoteCertificateMode = tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (certificate, _, _) => certificate is not null && IsPeer(certificate);
        tls.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = "beamcluster";
    }

    private bool IsPeer(X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        var policy = chain.ChainPolicy;
        (policy.TrustMode, policy.RevocationMode, policy.DisableCertificateDownloads) = (X509ChainTrustMode.CustomRootTrust, X509RevocationMode.NoCheck, true);
        policy.CustomTrustStore.AddRange(authorities);
        policy.ExtraStore.AddRange(authorities);
        policy.ApplicationPolicy.Add(new("1.3.6.1.5.5.7.3.1", "Server authentication"));
        policy.ApplicationPolicy.Add(new("1.3.6.1.5.5.7.3.2", "Client authentication"));
        return chain.Build(certificate);
    }
}
