using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;

namespace BeamCluster.Api;

/// <summary>A connection to a BeamCluster server. One instance serves any number of threads.</summary>
public sealed class BeamClusterClient : IDisposable
{
    private readonly GrpcChannel channel;

    /// <summary>Prepares a connection, which the first call opens.</summary>
    /// <param name="address">The server, such as <c>http://127.0.0.1:5080</c>.</param>
    /// <param name="options">The token and the certificates to trust.</param>
    public BeamClusterClient(Uri address, BeamClusterClientOptions? options = null)
    {
        options ??= new();
        channel = GrpcChannel.ForAddress(address, new GrpcChannelOptions
        {
            HttpHandler = CreateHandler(address, options),
            DisposeHttpClient = true,
            MaxReceiveMessageSize = null,
            MaxReconnectBackoff = TimeSpan.FromSeconds(2),
            InitialReconnectBackoff = TimeSpan.FromMilliseconds(200),
        });
        Invoker = options.Token is { } token ? channel.Intercept(headers => WithToken(headers, token)) : channel.CreateCallInvoker();
    }

    /// <summary>Makes calls with this connection's token. Every generated client takes it.</summary>
    public CallInvoker Invoker { get; }

    /// <summary>Closes the connection, and ends its calls.</summary>
    public void Dispose() => channel.Dispose();

    private static Metadata WithToken(Metadata headers, string token) => [.. headers, new("authorization", $"Bearer {token}")];

    private static SocketsHttpHandler CreateHandler(Uri address, BeamClusterClientOptions options)
    {
        var handler = new SocketsHttpHandler
        {
            // Past 100 streams on one connection, further calls would wait without a word.
            EnableMultipleHttp2Connections = true,
            UseProxy = !address.IsLoopback,
            ConnectTimeout = TimeSpan.FromSeconds(20),
            // A quiet watch must notice a server that vanished without closing the connection.
            KeepAlivePingDelay = TimeSpan.FromSeconds(20),
            KeepAlivePingTimeout = TimeSpan.FromSeconds(20),
        };
        if (options.TrustedAuthorities is { } authorities)
        {
            var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            policy.CustomTrustStore.AddRange(authorities);
            handler.SslOptions.CertificateChainPolicy = policy;
        }

        return handler;
    }
}
