using BeamCluster.Cluster;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace BeamCluster.Gateway.Tests;

/// <summary>A server that asks for tokens.</summary>
public sealed class LockedServer : IAsyncLifetime, IDisposable
{
    private readonly TempFolder data = new();

    public TestServer Server { get; private set; } = null!;

    public string AdminSecret { get; private set; } = "";

    public CallInvoker Admin => With(AdminSecret);

    internal Func<ServerSettings, ServerSettings> Settings { get; init; } = usual => usual;

    public async ValueTask InitializeAsync()
    {
        using (var store = SqliteStore.Open(data.Path))
            AdminSecret = (await new TokenBook(store, TimeProvider.System).CreateAsync(new() { Name = "root", Roles = { V1.Role.Admin } }, default)).Secret;
        Server = await TestServer.StartAsync(usual => Settings(usual with { Data = data.Path, RequireTokens = true }));
    }

    public async Task<V1.CreateTokenResponse> NewTokenAsync(V1.Role role, params string[] cellIds) =>
        await new V1.AccessService.AccessServiceClient(Admin).CreateTokenAsync(
            new() { Token = new() { Name = $"t{Guid.NewGuid():N}", Roles = { role }, CellIds = { cellIds } } });

    public CallInvoker With(string secret) => Server.Channel.Intercept(headers => [.. headers, new("authorization", $"Bearer {secret}")]);

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        Dispose();
    }

    public void Dispose() => data.Dispose();
}
