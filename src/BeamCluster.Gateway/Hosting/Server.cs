using System.Net;
using BeamCluster.Cluster;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace BeamCluster.Gateway;

/// <summary>A running server: a silo, a gateway or both. Disposing stops it. Signals are left to the caller.</summary>
internal sealed class Server : IAsyncDisposable
{
    public const int MaxMessageBytes = 16 << 20;

    private readonly WebApplication app;

    private Server(WebApplication app, Uri address) => (this.app, Address) = (app, address);

    public Uri Address { get; }

    public IServiceProvider Services => app.Services;

    /// <summary>Starts a server, and returns once it answers.</summary>
    /// <param name="settings">Its settings.</param>
    /// <param name="adjust">Runs last, to add logging or replace services.</param>
    /// <param name="cancellation">Gives up starting.</param>
    public static async Task<Server> StartAsync(
        ServerSettings settings, Action<WebApplicationBuilder>? adjust = null, CancellationToken cancellation = default)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ApplicationName = "beamcluster", ContentRootPath = AppContext.BaseDirectory });
        var services = builder.Services;
        services.AddSingleton(settings).AddSingleton<IHostLifetime, CallerLifetime>();
        builder.Logging.AddFilter("Microsoft", LogLevel.Warning).AddFilter("Orleans", LogLevel.Warning).AddFilter("Grpc", LogLevel.Warning);
        services.AddCluster(settings);

        ListenOptions? port = null;
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.Http2.MaxStreamsPerConnection = 1000;
            kestrel.Listen(IPEndPoint.Parse(settings.Listen), listener => SharedPort.Share(port = listener));
        });
        services.AddSingleton<IConnectionListenerFactory, SharedPort>();

        services.AddRouting().AddSingleton<StatusInterceptor>();
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = MaxMessageBytes;
            grpc.Interceptors.Add<StatusInterceptor>();
        }).AddJsonTranscoding(json => json.TypeRegistry = TypeRegistry.FromMessages(Google.Rpc.BadRequest.Descriptor));
        services.AddGrpcReflection();
        services.AddGrpcHealthChecks().AddCheck("live", () => HealthCheckResult.Healthy());
        services.AddGatewayServices();
        adjust?.Invoke(builder);

        var app = builder.Build();
        app.UseRouting();
        app.UseGrpcWeb(new() { DefaultEnabled = true });
        app.MapHealthChecks("/health/live").WithMetadata(AllowAttribute.Anyone);
        app.MapHealthChecks("/health/ready").WithMetadata(AllowAttribute.Anyone);
        app.MapGrpcHealthChecksService().WithMetadata(AllowAttribute.Anyone);
        app.MapGrpcReflectionService().WithMetadata(new AllowAttribute(Roles.Any) { ChecksCells = true });
        app.MapGatewayServices();

        try
        {
            await app.StartAsync(cancellation);
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }

        return new(app, new Uri($"http://{port!.IPEndPoint}"));
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
    }

    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
