using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Reads the certificates that settings name.</summary>
internal static class PemFiles
{
    public static X509Certificate2 ReadWithKey(string setting, string path, string? keyPath) =>
        Read(setting, path, "a certificate, with its unencrypted key in it or in the key's file", () =>
        {
            // Windows cannot do TLS with a key that came straight from PEM.
            using var certificate = X509Certificate2.CreateFromPemFile(path, keyPath);
            return X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), null);
        });

    public static X509Certificate2Collection ReadAll(string setting, string path) => Read(setting, path, "certificates", () =>
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPemFile(path);
        return certificates.Count > 0 ? certificates : throw new CryptographicException("It holds none.");
    });

    private static T Read<T>(string setting, string path, string content, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(setting, path, $"must be a PEM file of {content} ({failure.Message.TrimEnd('.')})");
        }
    }
}
