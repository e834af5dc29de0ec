namespace BeamCluster.Cluster.Tests;

/// <summary>One PostgreSQL server for a class of tests, each of which takes a database of its own.</summary>
public sealed class SharedPostgres : IAsyncDisposable
{
    private Task<TestPostgres>? server;

    public async Task<string> NewDatabaseAsync() => await (await (server ??= TestPostgres.StartAsync())).NewDatabaseAsync();

    public async ValueTask DisposeAsync()
    {
        if (server is { IsCompletedSuccessfully: true })
            await (await server).DisposeAsync();
    }
}
