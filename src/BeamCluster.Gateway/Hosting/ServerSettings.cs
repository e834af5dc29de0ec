using System.Net;
using System.Text.RegularExpressions;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;

namespace BeamCluster.Gateway;

/// <summary>Every setting of a server. Each property's name is its key in the configuration's <see cref="Section"/>.</summary>
internal sealed partial record ServerSettings : ClusterSettings
{
    public const string Section = "BeamCluster";

    /// <summary>The address and port of the API. Port 0 chooses a free one.</summary>
    public string Listen { get; init; } = "127.0.0.1:5080";

    /// <summary>A PEM file of the API's certificate, followed by any intermediate ones.</summary>
    public string? Certificate { get; init; }

    /// <summary>A PEM file of its key, if the certificate's file does not hold it.</summary>
    public string? Key { get; init; }

    /// <summary>Asks for tokens even on loopback or with <see cref="ClusterSettings.Insecure"/>, as behind a proxy.</summary>
    public bool RequireTokens { get; init; }

    /// <summary>Other sites whose pages may call the API, such as <c>https://planning.example</c>.</summary>
    public string[] AllowedOrigins { get; init; } = [];

    /// <summary>Names by which the server may be called, besides loopback's. Off loopback, none means any.</summary>
    public string[] AllowedHosts { get; init; } = [];

    /// <summary>For each token, or for all callers together where there are none.</summary>
    public int MaxCallsPerSecond { get; init; } = 50_000;

    /// <summary>Unfinished calls and streams, counted in the same way.</summary>
    public int MaxOpenCalls { get; init; } = 10_000;

    /// <summary>Where the console's maps get their tiles, with <c>{z}</c>, <c>{x}</c> and <c>{y}</c>. None by default.</summary>
    public string? MapTiles { get; init; }

    /// <summary>The credit that the tiles' provider asks for, as plain text.</summary>
    public string? MapCredit { get; init; }

    public LogFormat? LogFormat { get; init; }

    public IPEndPoint ListenEndPoint => ParseListen() ?? throw new InvalidOperationException("The settings were not checked.");

    public bool OnLoopback => IPAddress.IsLoopback(ListenEndPoint.Address);

    public bool TokensRequired => RequireTokens || !(OnLoopback || Insecure);

    public override void Check(InputRules rules)
    {
        base.Check(rules);
        rules.Require(ParseListen() is not null, "--listen", Listen, "must be an IP address and a port, like 127.0.0.1:5080 or [::]:5080");
        rules.Require(
            ParseListen() is null || OnLoopback || Certificate is not null || Insecure,
            "--listen",
            Listen,
            "must be on loopback without --certificate, unless --insecure lets anyone on the network in");
        rules.Require(Key is null || Certificate is not null, "--certificate", null, "must be given with --key");
        foreach (var origin in AllowedOrigins)
        {
            var isOrigin = Uri.TryCreate(origin, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", PathAndQuery: "/" };
            rules.Require(isOrigin, "--allowed-origins", origin, "must be like https://planning.example, with no path");
        }

        foreach (var host in AllowedHosts)
            rules.Require(Uri.CheckHostName(host) != UriHostNameType.Unknown, "--allowed-hosts", host, "must be a host's name, with no port");
        rules.Require(
            MapTiles is null || ConsoleRoutes.OriginOfTiles(MapTiles) is not null, "--map-tiles", MapTiles, "must be like https://tiles.example/{z}/{x}/{y}.png");
        rules.Between("--max-calls-per-second", MaxCallsPerSecond, 1, int.MaxValue);
        rules.Between("--max-open-calls", MaxOpenCalls, 1, int.MaxValue);
    }

    /// <summary>The connection string may hold a password, so a record's usual text would leak it.</summary>
    public override string ToString() => $"{Role} at {Listen}";

    // The library's parser alone takes "5080" for the address 0.0.19.216.
    [GeneratedRegex(@"^(\d+\.\d+\.\d+\.\d+|\[.+\]):\d+$")]
    private static partial Regex AddressAndPort();

    private IPEndPoint? ParseListen()
    {
        var text = Listen.Replace("localhost:", "127.0.0.1:", StringComparison.OrdinalIgnoreCase);
        return AddressAndPort().IsMatch(text) && IPEndPoint.TryParse(text, out var endPoint) ? endPoint : null;
    }
}

internal enum LogFormat
{
    Text,
    Json,
}
