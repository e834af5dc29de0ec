using System.Net;
using System.Net.Sockets;
using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>What one process does in a cluster.</summary>
internal enum ServerRole
{
    /// <summary>Holds cells and serves the API.</summary>
    All,

    /// <summary>Holds cells, and serves only health and metrics.</summary>
    Silo,

    /// <summary>Serves the API, and holds no cells.</summary>
    Gateway,
}

/// <summary>The settings of a process's part in the cluster. Each property's name is its key in the configuration.</summary>
internal record ClusterSettings
{
    /// <summary>The folder of the embedded store. Not used with <see cref="Postgres"/>.</summary>
    public string Data { get; init; } = "beamcluster-data";

    /// <summary>The connection string of the database that a cluster shares.</summary>
    public string? Postgres { get; init; }

    public ServerRole Role { get; init; } = ServerRole.All;

    /// <summary>The address or host name at which other servers reach this silo.</summary>
    public string AdvertisedAddress { get; init; } = "127.0.0.1";

    /// <summary>The port on which other silos reach this one. Zero chooses a free one.</summary>
    public int SiloPort { get; init; }

    /// <summary>The port on which gateways reach this silo. Zero chooses a free one.</summary>
    public int GatewayPort { get; init; }

    /// <summary>A PEM file of the certificate that this process shows to the cluster's other servers.</summary>
    public string? ClusterCertificate { get; init; }

    /// <summary>A PEM file of its key, if the certificate's file does not hold it.</summary>
    public string? ClusterKey { get; init; }

    /// <summary>A PEM file of the authorities whose certificates admit a server to the cluster.</summary>
    public string? ClusterCa { get; init; }

    /// <summary>Allows addresses other than loopback without TLS and tokens.</summary>
    public bool Insecure { get; init; }

    /// <summary>How long a silo may leave a probe unanswered. Three such probes have it declared dead.</summary>
    public double ProbeTimeoutSeconds { get; init; } = 1;

    public int SolverThreads { get; init; } = Environment.ProcessorCount;

    /// <summary>Opens the store for writing, on behalf of a silo if this process has one. The caller disposes it.</summary>
    public IStore OpenStore(SiloAddress? silo = null) => Postgres is null ? SqliteStore.Open(Data) : PostgresStore.Open(Postgres, silo);

    /// <summary>Opens a store that a running server may hold. The caller disposes it.</summary>
    public IStore OpenStoreToRead() => Postgres is null ? SqliteStore.OpenToRead(Data) : PostgresStore.OpenToRead(Postgres);

    public IPAddress ResolveAdvertisedAddress()
    {
        try
        {
            var address = IPAddress.TryParse(AdvertisedAddress, out var literal)
                ? literal
                : Dns.GetHostAddresses(AdvertisedAddress).MinBy(found => found.AddressFamily);
            if (address is not null && !address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any))
                return address;
        }
        catch (Exception unknown) when (unknown is SocketException or ArgumentException)
        {
        }

        throw new InvalidInputException("--advertised-address", AdvertisedAddress, "must be an address or a name at which other servers reach this one");
    }

    public virtual void Check(InputRules rules)
    {
        rules.Require(Enum.IsDefined(Role), "--role", Role, "must be one of all, silo, gateway");
        rules.Require(Postgres is not null || Role == ServerRole.All, "--role", Role.ToString().ToLowerInvariant(), "must be all without --postgres");
        rules.Require(Data.Length > 0, "--data", Data, "must name a folder");
        rules.Between("--silo-port", SiloPort, 0, IPEndPoint.MaxPort);
        rules.Between("--gateway-port", GatewayPort, 0, IPEndPoint.MaxPort);
        rules.Require(GatewayPort == 0 || GatewayPort != SiloPort, "--gateway-port", GatewayPort, "must differ from --silo-port");
        rules.Between("--probe-timeout-seconds", ProbeTimeoutSeconds, 0.1, 60);
        rules.Between("--solver-threads", SolverThreads, 1, 1024);
        rules.Require(ClusterCertificate is null || ClusterCa is not null, "--cluster-ca", null, "must be given with --cluster-certificate");
        rules.Require(
            ClusterCertificate is not null || (ClusterCa ?? ClusterKey) is null, "--cluster-certificate", null, "must be given with --cluster-ca and --cluster-key");
        rules.Require(
            Postgres is null || Role == ServerRole.Gateway || ClusterCertificate is not null || Insecure || IPAddress.IsLoopback(ResolveAdvertisedAddress()),
            "--advertised-address",
            AdvertisedAddress,
            "must be on loopback without --cluster-certificate or --insecure");
    }
}
