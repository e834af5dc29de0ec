using System.Net.Sockets;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace BeamCluster.Gateway;

/// <summary>A running server: a silo, a gateway or both. Disposing stops it. Signals are left to the caller.</summary>
internal sealed class Server : IAsyncDisposable
{
    public const int MaxMessageBytes = 16 << 20;

    private static readonly TimeSpan TimeToFinishCalls = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan TimeToLeaveCluster = TimeSpan.FromSeconds(3);

    private readonly WebApplication app;

    private Server(WebApplication app) => (this.app, Address) = (app, app.Services.GetRequiredService<ApiPort>().Address);

    public Uri Address { get; }

    public IServiceProvider Services => app.Services;

    /// <inheritdoc cref="ClusterLink.Expelled"/>
    public Task Expelled => Services.GetRequiredService<ClusterLink>().Expelled;

    /// <summary>Starts a server, and returns once it answers.</summary>
    /// <param name="settings">Its settings.</param>
    /// <param name="adjust">Runs after the server's own set-up, to add logging or replace services.</param>
    /// <param name="cancellation">Gives up starting.</param>
    public static async Task<Server> StartAsync(
        ServerSettings settings, Action<WebApplicationBuilder>? adjust = null, CancellationToken cancellation = default)
    {
        var rules = new InputRules();
        settings.Check(rules);
        rules.ThrowIfBroken();

        var builder = WebApplication.CreateEmptyBuilder(new() { ApplicationName = "beamcluster", ContentRootPath = AppContext.BaseDirectory });
        AddServices(builder, settings);
        adjust?.Invoke(builder);
        builder.AddMetricsExport();

        var app = builder.Build();
        try
        {
            await app.Services.PrepareClusterAsync();
            await app.Services.GetRequiredService<TokenCache>().LoadAsync(cancellation);
            AddRoutes(app, settings);
            await app.StartAsync(cancellation);
            return new(app);
        }
        catch (Exception failure)
        {
            // A silo that has joined says goodbye, or the others would have to find it dead.
            await StopAsync(app);
            if (failure is SocketException or IOException { InnerException: AddressInUseException })
                throw new IOException($"Cannot listen on {settings.Listen}: {failure.GetBaseException().Message}. Give another --listen.", failure);
            throw;
        }
    }

    public async ValueTask DisposeAsync() => await StopAsync(app);

    private static async Task StopAsync(WebApplication app)
    {
        // Kestrel has a deadline of its own, so that a client that does not read cannot use up the silo's.
        app.Lifetime.StopApplication();
        using (var calls = new CancellationTokenSource(TimeToFinishCalls))
            await app.Services.GetRequiredService<IServer>().StopAsync(calls.Token);
        using (var cluster = new CancellationTokenSource(TimeToLeaveCluster))
            await app.StopAsync(cluster.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await app.DisposeAsync();
    }

    private static void AddServices(WebApplicationBuilder builder, ServerSettings settings)
    {
        builder.Logging.QuietenLibraries();
        new ApiPort(settings).AddTo(builder.WebHost);

        var services = builder.Services;
        services.AddSingleton(settings).AddSingleton<IHostLifetime, CallerLifetime>();
        services.AddCluster(settings);
        services.AddRouting().AddCors().AddSingleton<StatusInterceptor>();
        services.AddGrpc(grpc =>
        {
            (grpc.MaxReceiveMessageSize, grpc.IgnoreUnknownServices) = (MaxMessageBytes, true);
            grpc.Interceptors.Add<StatusInterceptor>();
        }).AddJsonTranscoding(json => json.TypeRegistry = TypeRegistry.FromMessages(Google.Rpc.BadRequest.Descriptor));
        services.AddGrpcReflection();
        services.AddHealth();
        services.AddSingleton<TokenBook>().AddSingleton<TokenCache>().AddHostedService(s => s.GetRequiredService<TokenCache>());
        if (settings.Role == ServerRole.Gateway)
            services.AddHostedService<GatewayReporter>();
        if (settings.Role != ServerRole.Silo)
            services.AddGatewayServices();
    }

    private static void AddRoutes(WebApplication app, ServerSettings settings)
    {
        app.UseOriginGuard(settings);
        app.UseRouting();
        app.UseMiddleware<AccessGate>();
        app.UseGrpcWeb(new() { DefaultEnabled = true });
        app.UseMiddleware<BodyBudget>();

        app.MapHealth();
        app.MapPrometheusScrapingEndpoint().WithMetadata(new AllowAttribute(Roles.Readers));
        if (settings.Role == ServerRole.Silo)
            return;
        app.MapGrpcReflectionService().WithMetadata(new AllowAttribute(Roles.Any) { ChecksCells = true });
        app.MapGrpcService<AccessService>();
        app.MapGrpcService<ClusterService>();
        app.MapGatewayServices();
    }

    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
