using System.Text.RegularExpressions;
using Microsoft.Data.Sqlite;

namespace BeamCluster.Testing;

/// <summary>Real server processes under a memory cap, and the faults that can be done to them and their store.</summary>
internal sealed partial class Deployment : IAsyncDisposable
{
    public const long HeapLimitBytes = 512 << 20;

    private readonly TestPostgres? postgres;
    private readonly Dictionary<ServerProcess, int> siloPorts;
    private readonly Dictionary<ServerProcess, History.Period> down = [];

    private Deployment(TestPostgres? postgres, int silos, bool withGateway)
    {
        this.postgres = postgres;
        string[] store = postgres is null ? [] : ["--postgres", postgres.ConnectionString];
        siloPorts = Enumerable.Range(0, silos).Select(_ => Loopback.FreePort()).ToDictionary(port => new ServerProcess([.. store, "--silo-port", $"{port}"]));
        Silos = [.. siloPorts.Keys];
        Servers = withGateway ? [.. Silos, new([.. store, "--role", "gateway"])] : Silos;
        foreach (var server in Servers)
            (server.Environment["DOTNET_GCHeapHardLimit"], server.Environment["BeamCluster__LogFormat"]) = ($"{HeapLimitBytes:X}", "text");
    }

    public History History { get; } = new();

    public IReadOnlyList<ServerProcess> Silos { get; }

    /// <summary>The silos, and a gateway without a silo if there is one.</summary>
    public IReadOnlyList<ServerProcess> Servers { get; }

    public IEnumerable<ServerProcess> Running => Servers.Where(server => !down.ContainsKey(server));

    public List<string> Logs { get; } = [];

    public static Task<Deployment> EmbeddedAsync() => StartAsync(new(null, 1, withGateway: false));

    /// <summary>Starts the silos together, on an empty database.</summary>
    public static async Task<Deployment> ClusterAsync(int silos, bool withGateway, bool durable = false) =>
        await StartAsync(new(await TestPostgres.StartAsync(durable), silos, withGateway));

    public static string NameOf(ServerProcess server) => server.Address.Authority;

    public Task KillAsync(params IEnumerable<ServerProcess> servers) => Task.WhenAll(servers.ToList().Select(server =>
    {
        GoesDown(server);
        return server.KillAsync();
    }).ToList());

    /// <summary>Sends SIGTERM, and gives the seconds until the process had ended.</summary>
    public async Task<double> TerminateAsync(ServerProcess server)
    {
        GoesDown(server);
        var start = History.Now;
        if (await server.StopAsync() is not 0 and var status)
            History.Crashes.Enqueue($"{NameOf(server)} ended with status {status} on SIGTERM");
        return History.Now - start;
    }

    public async Task RestartAsync(params IEnumerable<ServerProcess> servers)
    {
        var all = servers.ToList();
        all.ForEach(KeepLog);
        await Task.WhenAll(all.Select(server => server.RestartAsync()));
        all.ForEach(IsBack);
    }

    /// <summary>Freezes a silo until the others have taken over, and waits until it has joined them again.</summary>
    public async Task WhileFrozenAsync(ServerProcess silo, Func<Task> meanwhile)
    {
        GoesDown(silo);
        var starts = Started().Count(silo.Child.Output);
        await silo.Child.SignalAsync("STOP");
        await meanwhile();
        await Wait.UntilAsync(() => IsDeclaredDeadAsync(silo));
        await silo.Child.SignalAsync("CONT");
        await Wait.UntilAsync(() => Started().Count(silo.Child.Output) > starts);
        IsBack(silo);
    }

    public Task WhileStoreIsStoppedAsync(Func<Task> meanwhile) => DuringOutageAsync(postgres!.StopAsync, meanwhile, postgres!.RestartAsync);

    public async Task WhileStoreRefusesWritesAsync(Func<Task> meanwhile)
    {
        const string Table = "ALTER TABLE beamcluster.entries";
        if (postgres is not null)
        {
            await DuringOutageAsync(
                () => postgres.ExecuteAsync($"{Table} ADD CONSTRAINT refusal CHECK (false) NOT VALID"), meanwhile, () => postgres.ExecuteAsync($"{Table} DROP CONSTRAINT refusal"));
            return;
        }

        using var file = new SqliteConnection($"Data Source={Path.Combine(Silos[0].Data, Cluster.SqliteStore.FileName)};Pooling=false;Default Timeout=120");
        file.Open();
        await DuringOutageAsync(
            () => RunAsync("CREATE TRIGGER refusal BEFORE INSERT ON entries BEGIN SELECT RAISE(FAIL, 'refused'); END"), meanwhile, () => RunAsync("DROP TRIGGER refusal"));

        Task RunAsync(string sql) => Task.Run(() =>
        {
            using var command = new SqliteCommand(sql, file);
            command.ExecuteNonQuery();
        });
    }

    /// <summary>Files what the servers' logs and exit states tell.</summary>
    public void Inspect()
    {
        foreach (var server in Servers)
            KeepLog(server);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var server in Servers)
            await server.DisposeAsync();
        if (postgres is not null)
            await postgres.DisposeAsync();
    }

    private static async Task<Deployment> StartAsync(Deployment deployment)
    {
        try
        {
            await Task.WhenAll(deployment.Servers.Select(server => server.RestartAsync()));
            return deployment;
        }
        catch
        {
            await deployment.DisposeAsync();
            throw;
        }
    }

    [GeneratedRegex("Serving at")]
    private static partial Regex Started();

    [GeneratedRegex(@"^(\S+) crit: .*no longer part of the cluster", RegexOptions.Multiline)]
    private static partial Regex Expulsion();

    private async Task<bool> IsDeclaredDeadAsync(ServerProcess silo)
    {
        using var membership = new Cluster.PostgresMembership(new() { Postgres = postgres!.ConnectionString });
        return (await membership.ReadAll()).Members.All(row => row.Item1.SiloAddress.Endpoint.Port != siloPorts[silo] || row.Item1.Status == SiloStatus.Dead);
    }

    private async Task DuringOutageAsync(Func<Task> begin, Func<Task> meanwhile, Func<Task> end)
    {
        await begin();
        var outage = new History.Period("store", History.Now);
        History.Outages.Enqueue(outage);
        await meanwhile();
        outage.To = History.Now;
        await end();
    }

    private void GoesDown(ServerProcess server)
    {
        if (server.Child.Process.HasExited)
            History.Crashes.Enqueue($"{NameOf(server)} ended by itself");
        History.Downtimes.Enqueue(down[server] = new(NameOf(server), History.Now));
    }

    private void IsBack(ServerProcess server)
    {
        down.Remove(server, out var period);
        period!.To = History.Now;
    }

    private void KeepLog(ServerProcess server)
    {
        var log = server.Child.Errors;
        Logs.Add($"--- {NameOf(server)}\n{log}");
        if (log.Contains("OutOfMemory", StringComparison.Ordinal))
            History.Crashes.Enqueue($"{NameOf(server)} ran out of memory");

        // On a starved machine a silo may miss its probes with no fault done to it, which is a freeze like any other.
        foreach (Match expulsion in Expulsion().Matches(log))
        {
            var time = History.Now - (DateTimeOffset.UtcNow - DateTimeOffset.Parse(expulsion.Groups[1].Value, null)).TotalSeconds;
            History.Downtimes.Enqueue(new(NameOf(server), time - 1) { To = time + 1 });
        }
    }
}
