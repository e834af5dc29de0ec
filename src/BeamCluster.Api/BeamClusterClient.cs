using System.Security.Cryptography.X509Certificates;
using BeamCluster.V1;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;

namespace BeamCluster.Api;

/// <summary>
/// A connection to a BeamCluster server, for any number of threads. Its three streams outlive restarts of the server. A stream
/// that cannot connect at all fails at once, since the address is then probably wrong.
/// </summary>
public sealed class BeamClusterClient : IDisposable
{
    private readonly GrpcChannel channel;
    private readonly Reconnection reconnection;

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
        reconnection = new(options, TimeProvider.System);
    }

    /// <summary>Makes calls with this connection's token. Every generated client takes it.</summary>
    public CallInvoker Invoker { get; }

    /// <summary>Cells' settings and status.</summary>
    public CellService.CellServiceClient Cells => new(Invoker);

    /// <summary>Single batches of reports, and hotspots.</summary>
    public DemandService.DemandServiceClient Demand => new(Invoker);

    /// <summary>Weights, their history, pins and exports.</summary>
    public WeightsService.WeightsServiceClient Weights => new(Invoker);

    /// <summary>Problems, studies and plans.</summary>
    public PlanningService.PlanningServiceClient Planning => new(Invoker);

    /// <summary>
    /// Streams batches, and yields their acknowledgements until all are stored. What was not acknowledged is sent again after a
    /// lost connection, and counts once. At most 64 batches are under way, so a slow server slows the reading of
    /// <paramref name="batches"/>.
    /// </summary>
    /// <param name="batches">
    /// Batches, which must not change once handed over. One without a source gets a fresh source and a sequence number. If reading
    /// them throws, those before are delivered first.
    /// </param>
    /// <param name="cancellation">Stops at once, whatever is unacknowledged.</param>
    public IAsyncEnumerable<Acknowledgement> StreamReportsAsync(
        IAsyncEnumerable<ReportBatch> batches, CancellationToken cancellation = default) =>
        ReportStream.RunAsync(Demand, reconnection, batches, cancellation);

    /// <summary>Yields each cell's current weights and then its new ones, without end. No revision comes twice.</summary>
    /// <param name="cellIds">Cells that exist. None means all cells, those created later too.</param>
    /// <param name="cancellation">Ends the watch.</param>
    public IAsyncEnumerable<WatchWeightsResponse> WatchWeightsAsync(
        IEnumerable<string> cellIds, CancellationToken cancellation = default) =>
        new WeightsWatch(Weights, cellIds).RunAsync(reconnection, cancellation);

    /// <summary>
    /// Acts as a controller until cancelled: hands each new revision to <paramref name="apply"/>, and reports the outcome.
    /// </summary>
    /// <param name="controllerId">The name under which cells' status shows it.</param>
    /// <param name="appliedRevisions">Its cells, each with the revision that it holds, or zero.</param>
    /// <param name="apply">
    /// Gives null when it has applied the weights, or else why it rejects them. It is called for one set at a time.
    /// </param>
    /// <param name="cancellation">Ends the stream.</param>
    public Task ControlWeightsAsync(
        string controllerId,
        IReadOnlyDictionary<string, long> appliedRevisions,
        Func<Weights, CancellationToken, Task<string?>> apply,
        CancellationToken cancellation = default) =>
        new ControllerStream(Weights, controllerId, appliedRevisions).RunAsync(reconnection, apply, cancellation);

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
            var policy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            policy.CustomTrustStore.AddRange(authorities);
            handler.SslOptions.CertificateChainPolicy = policy;
        }

        return handler;
    }
}
