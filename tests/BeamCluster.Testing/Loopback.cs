using System.Net;
using System.Net.Sockets;
using Grpc.Net.Client;

namespace BeamCluster.Testing;

/// <summary>Ports and connections on this machine.</summary>
public static class Loopback
{
    // Counting on from a random start, one process never gives out a port twice, and two hardly ever meet.
    private static int lastPort = Random.Shared.Next(20_000);

    /// <summary>
    /// A port for a server that must come back on the same one. It lies below the range that the system gives to outgoing
    /// connections and to port 0, so that neither takes it meanwhile.
    /// </summary>
    public static int FreePort()
    {
        while (true)
        {
            var port = 12_000 + (Interlocked.Increment(ref lastPort) % 20_000);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException taken) when (taken.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
            }
        }
    }

    public static HttpClient Http(Uri address) => new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };

    public static GrpcChannel Channel(Uri address) => GrpcChannel.ForAddress(address, new()
    {
        HttpHandler = new SocketsHttpHandler { UseProxy = false, EnableMultipleHttp2Connections = true },
        DisposeHttpClient = true,
        MaxReceiveMessageSize = null,
        InitialReconnectBackoff = TimeSpan.FromMilliseconds(100),
        MaxReconnectBackoff = TimeSpan.FromMilliseconds(500),
    });
}
