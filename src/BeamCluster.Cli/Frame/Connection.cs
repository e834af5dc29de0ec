using System.CommandLine;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using BeamCluster.Api;

namespace BeamCluster.Cli;

/// <summary>The options that name a server, and the connection to it.</summary>
internal static class Connection
{
    private const string DefaultServer = "http://127.0.0.1:5080";

    /// <summary>For commands that always talk to a server.</summary>
    public static Option[] Options() => Options($"The server's address. Default: BEAMCLUSTER_SERVER, or {DefaultServer}.");

    /// <summary>For commands that work in the process unless <see cref="NamesServer"/>.</summary>
    public static Option[] OptionalServer() => Options("Run on this server's cluster, instead of in the process.");

    public static bool NamesServer(this Invocation invocation) => invocation.Parsed.GetValue<string>("--server") is not null;

    /// <param name="invocation">The command line.</param>
    /// <param name="reconnectTimeout">How long a stream tries to get a lost server back. Null is for ever.</param>
    public static BeamClusterClient Connect(this Invocation invocation, TimeSpan? reconnectTimeout = null)
    {
        var server = Setting(invocation, "--server", "BEAMCLUSTER_SERVER") ?? DefaultServer;
        var url = server.Contains("://", StringComparison.Ordinal) ? server : $"http://{server}";
        if (!Uri.TryCreate(url, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
            throw new UsageException($"--server is {server}, but must be an address like {DefaultServer}.");

        var token = Setting(invocation, "--token", "BEAMCLUSTER_TOKEN")?.Trim();
        if (token is not null && token.AsSpan().ContainsAnyExceptInRange('!', '~'))
            throw new UsageException("--token has a space or a character outside ASCII, which no token has.");

        var authorities = Setting(invocation, "--ca-certificate", "BEAMCLUSTER_CA_CERTIFICATE");
        return new(address, new()
        {
            Token = token,
            TrustedAuthorities = authorities is null ? null : ReadCertificates(authorities),
            ReconnectTimeout = reconnectTimeout,
            OnDisconnected = failure => invocation.Note(
                $"Reconnecting: {failure.Status.DebugException?.GetBaseException().Message ?? failure.Status.Detail}"),
        });
    }

    private static Option[] Options(string serverDescription) =>
    [
        ValueOption.Of<string>("--server", "URL", serverDescription),
        ValueOption.Of<string>("--token", "TOKEN", "A bearer token. Default: BEAMCLUSTER_TOKEN, which other users cannot see."),
        ValueOption.Of<string>("--ca-certificate", "FILE", "A PEM file of the authority that signed the server's certificate."),
    ];

    private static string? Setting(Invocation invocation, string option, string variable) =>
        (invocation.Parsed.GetValue<string>(option) ?? Environment.GetEnvironmentVariable(variable)) is { Length: > 0 } value
            ? value
            : null;

    private static X509Certificate2Collection ReadCertificates(string path)
    {
        var certificates = new X509Certificate2Collection();
        try
        {
            certificates.ImportFromPemFile(path);
        }
        catch (CryptographicException)
        {
            certificates.Clear();
        }

        return certificates.Count > 0
            ? certificates
            : throw new UsageException($"--ca-certificate is {path}, but must be a PEM file of certificates.");
    }
}
