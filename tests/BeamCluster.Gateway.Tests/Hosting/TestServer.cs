using BeamCluster.Gateway;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;

namespace BeamCluster.Testing;

/// <summary>A server inside the test's process, on real Kestrel and a data folder of its own.</summary>
public sealed class TestServer : IAsyncDisposable
{
    private readonly TempFolder folder = new();
    private readonly Action<WebApplicationBuilder>? adjust;
    private Server? server;

    private TestServer(Func<ServerSettings, ServerSettings>? settings, Action<WebApplicationBuilder>? adjust)
    {
        var usual = new ServerSettings { Listen = $"127.0.0.1:{Loopback.FreePort()}", Data = folder.Path };
        Settings = settings?.Invoke(usual) ?? usual;
        this.adjust = adjust;
    }

    public Uri Address { get; private set; } = null!;

    public GrpcChannel Channel => field ??= Loopback.Channel(Address);

    public HttpClient Http => field ??= Loopback.Http(Address);

    public IServiceProvider Services => server!.Services;

    /// <summary>What it has logged, over all its restarts.</summary>
    public RecordedLog Log { get; } = new();

    internal ServerSettings Settings { get; }

    public static Task<TestServer> StartAsync() => StartAsync(null);

    internal static async Task<TestServer> StartAsync(Func<ServerSettings, ServerSettings>? settings, Action<WebApplicationBuilder>? adjust = null)
    {
        var server = new TestServer(settings, adjust);
        try
        {
            await server.RestartAsync();
            return server;
        }
        catch
        {
            server.folder.Dispose();
            throw;
        }
    }

    /// <summary>Stops it if it runs, and starts it on the same port and data.</summary>
    public async Task RestartAsync()
    {
        await StopAsync();
        server = await Server.StartAsync(Settings, builder =>
        {
            builder.Logging.AddProvider(Log);
            adjust?.Invoke(builder);
        });
        Address = server.Address;
    }

    public async Task StopAsync()
    {
        if (server is not null)
            await server.DisposeAsync();
        server = null;
    }

    public async ValueTask DisposeAsync()
    {
        Channel.Dispose();
        Http.Dispose();
        await StopAsync();
        folder.Dispose();
    }
}
