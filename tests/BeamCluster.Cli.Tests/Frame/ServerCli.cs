namespace BeamCluster.Cli.Tests;

/// <summary>Runs client commands against one server.</summary>
internal sealed class ServerCli(Uri address)
{
    public Task<CliRun> RunAsync(params string[] args) => CliRun.OfAsync(On(args));

    public Task<CliRun> WithInputAsync(string input, params string[] args) => CliRun.WithInputAsync(input, On(args));

    public string[] On(params string[] args) => [.. args, "--server", address.ToString()];

    /// <summary>Makes a cell on the equator that faces north and re-optimizes promptly.</summary>
    public async Task<string> NewCellAsync(params string[] settings)
    {
        var id = $"cell-{Guid.NewGuid():N}";
        (await RunAsync(["cells", "set", id, "latitude=0", "longitude=10", "azimuth_deg=0", "optimization.interval=20ms", .. settings]))
            .Succeeded();
        return id;
    }

    public async Task<V1.CellStatus> StatusAsync(string id) =>
        V1.CellStatus.Parser.ParseJson((await RunAsync("cells", "show", id)).Json.GetProperty("status").GetRawText());

    public Task<V1.CellStatus> SettledAsync(string id) => Wait.ForAsync(() => StatusAsync(id), status => !status.SolvePending);
}

/// <summary>One server for the tests that touch only cells of their own.</summary>
public sealed class CliServer : IAsyncLifetime
{
    public TestServer Server { get; private set; } = null!;

    internal ServerCli Cli => new(Server.Address);

    public async ValueTask InitializeAsync() => Server = await TestServer.StartAsync();

    public ValueTask DisposeAsync() => Server.DisposeAsync();
}

[CollectionDefinition]
public sealed class OnCliServer : ICollectionFixture<CliServer>;
