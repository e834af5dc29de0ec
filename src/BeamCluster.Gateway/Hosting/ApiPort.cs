using System.Net;
using BeamCluster.Cluster;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;

namespace BeamCluster.Gateway;

/// <summary>The one port that serves everything.</summary>
internal sealed class ApiPort(ServerSettings settings)
{
    private const int MostConnections = 20_000;

    private ListenOptions? listener;

    /// <summary>Known once the server has started.</summary>
    public IPEndPoint EndPoint => listener?.IPEndPoint ?? settings.ListenEndPoint;

    public Uri Address => new($"{(settings.Certificate is null ? "http" : "https")}://{EndPoint}");

    public void AddTo(IWebHostBuilder host)
    {
        var tls = settings.Certificate is not { } path ? null : new HttpsConnectionAdapterOptions
        {
            ServerCertificate = PemFiles.ReadWithKey("--certificate", path, settings.Key),
            ServerCertificateChain = PemFiles.ReadAll("--certificate", path),
        };

        host.UseKestrelCore().ConfigureServices(services => services.AddSingleton(this).AddSingleton<IConnectionListenerFactory, SharedPort>());
        host.ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;
            kestrel.Limits.Http2.MaxStreamsPerConnection = 1000;
            // Frees the streams of clients that vanished without closing them.
            kestrel.Limits.Http2.KeepAlivePingDelay = kestrel.Limits.Http2.KeepAlivePingTimeout = TimeSpan.FromSeconds(60);
            kestrel.Listen(settings.ListenEndPoint, port =>
            {
                listener = port;
                if (tls is null)
                    SharedPort.Share(port);
                else
                    port.UseHttps(tls);
            });
        });
    }
}
