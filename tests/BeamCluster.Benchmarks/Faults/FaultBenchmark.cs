using System.CommandLine;
using BeamCluster.Testing;

namespace BeamCluster.Benchmarks;

/// <summary>Each fault on a deployment of its own: the promises are checked, and the pauses that clients saw are measured.</summary>
internal static class FaultBenchmark
{
    /// <summary>No silos means the embedded store.</summary>
    private static readonly (string Name, int Silos, bool Gateway, Func<Scenarios, Task<string>> Run)[] Faults =
    [
        ("kill-embedded", 0, false, faults => faults.KillAllAndReturnOneAsync()),
        ("sigterm-embedded", 0, false, faults => faults.RollingRestartAsync()),
        ("kill-one-of-two", 2, false, faults => faults.KillOneAsync()),
        ("kill-one-of-three", 3, true, faults => faults.KillOneAsync()),
        ("freeze", 2, true, faults => faults.FreezeOneAsync()),
        ("kill-all", 3, false, faults => faults.KillAllAndReturnOneAsync()),
        ("rolling-restart", 3, true, faults => faults.RollingRestartAsync()),
        ("add-silo", 2, false, ReplaceSiloAsync),
        ("stop-postgres", 2, true, faults => faults.StopStoreAsync()),
        ("refuse-writes", 2, false, faults => faults.RefuseWritesAsync()),
        ("sleeping-watcher", 0, false, faults => faults.WatcherNeverReadsAsync()),
        ("overload", 0, false, faults => faults.OverloadAsync()),
    ];

    public static Command Create()
    {
        var names = new Argument<string[]>("FAULT") { Description = "Default: all." }.AcceptOnlyFromAmong([.. Faults.Select(fault => fault.Name)]);
        var cells = new Option<int>("--cells") { Description = "Cells under traffic.", DefaultValueFactory = _ => 100 };
        var seconds = new Option<double?>("--seconds") { Description = "How long a lasting fault lasts. Default: 20 for stop-postgres, else 5." };
        var logs = new Option<bool>("--logs") { Description = "Print the servers' logs." };
        var command = new Command("faults", "Kills, freezes and overloads real servers under traffic.") { names, cells, seconds, logs };
        command.SetAction(async parsed =>
        {
            var (chosen, kept) = (parsed.GetValue(names) ?? [], true);
            foreach (var fault in Faults.Where(fault => chosen.Length == 0 || chosen.Contains(fault.Name)))
            {
                await using var deployment = await (fault.Silos == 0 ? Deployment.EmbeddedAsync() : Deployment.ClusterAsync(fault.Silos, fault.Gateway, durable: true));
                Console.Write($"{fault.Name,-18} ");
                var duration = TimeSpan.FromSeconds(parsed.GetValue(seconds) ?? (fault.Name == "stop-postgres" ? 20 : 5));
                kept &= await RunAsync(deployment, parsed.GetValue(cells), duration, fault.Run);
                if (parsed.GetValue(logs))
                    deployment.Logs.ForEach(Console.Error.WriteLine);
            }

            return kept ? 0 : 1;
        });
        return command;
    }

    private static async Task<string> ReplaceSiloAsync(Scenarios faults)
    {
        await faults.KillOneAsync();
        return await faults.AddSilosAsync();
    }

    private static async Task<bool> RunAsync(Deployment deployment, int cells, TimeSpan duration, Func<Scenarios, Task<string>> fault)
    {
        await using var traffic = await Traffic.StartAsync(deployment, cells);
        List<string> breaches;
        try
        {
            await traffic.AllFlowsAsync();
            Console.WriteLine(await fault(new(deployment, traffic, duration)));
            await traffic.FinishAsync();
            breaches = [.. Promises.BrokenBy(deployment.History)];
        }
        catch (TimeoutException stuck)
        {
            deployment.Inspect();
            breaches = [stuck.Message];
        }

        var history = deployment.History;
        Console.WriteLine(breaches.Count > 0
            ? $"  BROKEN {string.Join("\n  BROKEN ", breaches)}"
            : $"{"",-18} all promises kept over {history.Batches.Count} batches, {history.Reads.Count} reads and {history.Watched.Count} watched revisions");
        return breaches.Count == 0;
    }
}
