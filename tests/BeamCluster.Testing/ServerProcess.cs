using Grpc.Net.Client;

namespace BeamCluster.Testing;

/// <summary>A real <c>beamcluster serve</c>, on a port and a data folder of its own that it keeps over restarts.</summary>
public sealed class ServerProcess : IAsyncDisposable
{
    private readonly TempFolder folder = new();
    private readonly string[] arguments;
    private ChildProcess? child;

    /// <summary>Prepares a server, with further flags of <c>serve</c>, that <see cref="RestartAsync"/> starts.</summary>
    public ServerProcess(params string[] arguments)
    {
        this.arguments = arguments;
        Address = new($"http://127.0.0.1:{Loopback.FreePort()}");
        Channel = Loopback.Channel(Address);
    }

    public Uri Address { get; }

    public GrpcChannel Channel { get; }

    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>A program to run it under, such as <c>taskset -c 0</c>.</summary>
    public IReadOnlyList<string> Launcher { get; init; } = [];

    /// <summary>Its data folder, unless a flag names another.</summary>
    public string Data => folder.PathOf("beamcluster-data");

    public ChildProcess Child => child ?? throw new InvalidOperationException("The server was never started.");

    public static async Task<ServerProcess> StartAsync(params string[] arguments)
    {
        var server = new ServerProcess(arguments);
        try
        {
            await server.RestartAsync();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>Kills the process if it runs, starts another, and waits until that prints its address.</summary>
    public async Task RestartAsync()
    {
        if (child is not null)
            await child.DisposeAsync();
        var started = child = new([.. Launcher, ChildProcess.BeamCluster, "serve", "--listen", Address.Authority, .. arguments], Environment, folder.Path);
        await Wait.UntilAsync(() => started.Process.HasExited || started.Output.Contains(Address.Authority, StringComparison.Ordinal));
        if (started.Process.HasExited)
            throw new InvalidOperationException($"The server ended with status {await started.ExitAsync()}:\n{started.Errors}");
    }

    public Task KillAsync() => Child.KillAsync();

    /// <summary>Sends SIGTERM, and returns the exit status.</summary>
    public async Task<int> StopAsync()
    {
        await Child.SignalAsync("TERM");
        return await Child.ExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        Channel.Dispose();
        if (child is not null)
            await child.DisposeAsync();
        folder.Dispose();
    }
}
