using Xunit;

namespace BeamCluster.Testing;

/// <summary>A throwaway PostgreSQL server in a temporary folder, on a free port.</summary>
public sealed class TestPostgres : IAsyncDisposable
{
    private static readonly string? Programs = FindPrograms();

    private readonly TempFolder folder = new();
    private readonly int port = Loopback.FreePort();
    private readonly bool durable;
    private bool running;
    private int databases;

    private TestPostgres(bool durable) => this.durable = durable;

    public static bool IsInstalled => Programs is not null;

    public string ConnectionString => ConnectionStringOf("postgres");

    /// <summary>Starts one, or skips the test where PostgreSQL is not installed.</summary>
    /// <param name="durable">Flush commits to the disk, as a benchmark must. Only a power cut would show the difference.</param>
    public static async Task<TestPostgres> StartAsync(bool durable = false)
    {
        Assert.SkipUnless(IsInstalled, "PostgreSQL is not installed.");
        var postgres = new TestPostgres(durable);
        if (Environment.IsPrivilegedProcess)
            await ChildProcess.RunAsync("chown", "postgres", postgres.folder.Path);
        await RunAsync("initdb", "--pgdata", postgres.folder.PathOf("data"), "--username=postgres", "--auth=trust", "--no-sync", "--no-locale", "--encoding=UTF8");
        await postgres.RestartAsync();
        return postgres;
    }

    /// <summary>Makes an empty database, and returns its connection string.</summary>
    public async Task<string> NewDatabaseAsync()
    {
        var name = $"test{Interlocked.Increment(ref databases)}";
        await ExecuteAsync($"CREATE DATABASE {name}");
        return ConnectionStringOf(name);
    }

    public Task ExecuteAsync(string sql) => RunAsync("psql", "--no-psqlrc", "--host=127.0.0.1", $"--port={port}", "--username=postgres", "--command", sql);

    /// <summary>Ends the server as a crash would, with no checkpoint.</summary>
    public async Task StopAsync()
    {
        if (running)
            await RunAsync("pg_ctl", "stop", "--pgdata", folder.PathOf("data"), "--mode=immediate");
        running = false;
    }

    public async Task RestartAsync()
    {
        await StopAsync();
        var options = $"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync={(durable ? "on" : "off")}";
        await RunAsync("pg_ctl", "start", "--pgdata", folder.PathOf("data"), "--log", folder.PathOf("log"), "--options", options);
        running = true;
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        folder.Dispose();
    }

    private string ConnectionStringOf(string database) => $"Host=127.0.0.1;Port={port};Username=postgres;Database={database}";

    private static async Task RunAsync(string program, params string[] arguments)
    {
        // PostgreSQL refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["runuser", "-u", "postgres", "--"] : [];
        await using var child = new ChildProcess([.. user, Path.Combine(Programs!, program), .. arguments], folder: Path.GetTempPath());
        if (await child.ExitAsync() != 0)
            throw new InvalidOperationException($"{program} failed: {child.Output}{child.Errors}");
    }

    private static string? FindPrograms()
    {
        const string Debian = "/usr/lib/postgresql";
        var versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian).OrderDescending().Select(version => Path.Combine(version, "bin")) : [];
        return versions.Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
            .FirstOrDefault(programs => File.Exists(Path.Combine(programs, "initdb")));
    }
}
