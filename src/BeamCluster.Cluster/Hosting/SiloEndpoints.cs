using System.Net;
using System.Net.Sockets;
using Orleans.Configuration;

namespace BeamCluster.Cluster;

/// <summary>Where a silo listens for the rest of its cluster.</summary>
internal static class SiloEndpoints
{
    /// <exception cref="IOException">A port that the operator chose is taken.</exception>
    public static void Choose(EndpointOptions endpoints, ClusterSettings settings)
    {
        var advertised = settings.ResolveAdvertisedAddress();
        // An address that is not this machine's own belongs to a router or a container's host, which forwards to any of ours.
        var local = IsOwn(advertised) ? advertised : advertised.AddressFamily == AddressFamily.InterNetwork ? IPAddress.Any : IPAddress.IPv6Any;
        using var siloPort = Reserve(new(local, settings.SiloPort), "--silo-port");
        using var gatewayPort = Reserve(new(local, settings.GatewayPort), "--gateway-port");

        endpoints.AdvertisedIPAddress = advertised;
        endpoints.SiloListeningEndpoint = (IPEndPoint)siloPort.LocalEndPoint!;
        endpoints.GatewayListeningEndpoint = (IPEndPoint)gatewayPort.LocalEndPoint!;
        (endpoints.SiloPort, endpoints.GatewayPort) = (endpoints.SiloListeningEndpoint.Port, endpoints.GatewayListeningEndpoint.Port);
    }

    /// <summary>Silos on different machines that advertise loopback would each find the other unreachable, and declare it dead.</summary>
    public static void RefuseLoopbackAcrossHosts(IPAddress advertised, IEnumerable<MembershipEntry> liveSilos)
    {
        var host = Dns.GetHostName();
        bool EitherIsLoopback(MembershipEntry silo) => IPAddress.IsLoopback(advertised) || IPAddress.IsLoopback(silo.SiloAddress.Endpoint.Address);
        if (liveSilos.FirstOrDefault(silo => silo.HostName != host && EitherIsLoopback(silo)) is { } other)
        {
            throw new IOException(
                $"This silo advertises {advertised} and the one on {other.HostName} advertises {other.SiloAddress.Endpoint.Address}. " +
                "Across hosts, give each silo an --advertised-address that the others can reach.");
        }
    }

    private static bool IsOwn(IPAddress address)
    {
        try
        {
            Reserve(new(address, 0), "--advertised-address").Dispose();
            return true;
        }
        catch (IOException) when (!IPAddress.IsLoopback(address))
        {
            return false;
        }
    }

    private static Socket Reserve(IPEndPoint endpoint, string setting)
    {
        var socket = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(endpoint);
            return socket;
        }
        catch (SocketException refusal)
        {
            socket.Dispose();
            throw new IOException($"Cannot listen on {endpoint}: {refusal.Message}. Give another {setting}.", refusal);
        }
    }
}
