using System.CommandLine;
using BeamCluster.Testing;

namespace BeamCluster.Benchmarks;

/// <summary>A real server on loopback under simulated traffic, on each store. The client shares the machine with it.</summary>
internal static class LoadBenchmark
{
    private const int Cells = 1000;
    private const int CellsInMemory = 10_000;

    private static readonly string[] Stores = ["sqlite", "postgres"];
    private static readonly string[] Scenarios = ["follow", "storm", "reads", "ingest", "routed", "memory"];

    public static Command Create()
    {
        var stores = Choice("--store", "The stores to run on.", Stores);
        var scenarios = Choice("--only", "The scenarios to run.", Scenarios);
        var seconds = new Option<double>("--seconds")
        {
            Description = "How long ingest is measured. The others scale with it.",
            DefaultValueFactory = _ => 15,
        };
        var minutes = new Option<double>("--memory-minutes") { Description = "How long memory is watched.", DefaultValueFactory = _ => 10 };
        var command = new Command("load", "Ingest, latency, reads and memory of live cells, on SQLite and PostgreSQL.")
        {
            stores,
            scenarios,
            seconds,
            minutes,
        };
        command.SetAction(async (parsed, _) =>
        {
            foreach (var store in parsed.GetValue(stores)!)
                await RunAsync(store, parsed.GetValue(scenarios)!, TimeSpan.FromSeconds(parsed.GetValue(seconds)), TimeSpan.FromMinutes(
                    parsed.GetValue(minutes)));
        });
        return command;
    }

    private static Option<string[]> Choice(string name, string description, string[] all) =>
        new Option<string[]>(name)
        {
            Description = description,
            DefaultValueFactory = _ => all,
            AllowMultipleArgumentsPerToken = true,
        }.AcceptOnlyFromAmong(all);

    private static async Task RunAsync(string store, string[] scenarios, TimeSpan length, TimeSpan memoryLength)
    {
        Console.WriteLine(store);
        if (store == "postgres" && !TestPostgres.IsInstalled)
        {
            Console.WriteLine("  Skipped: PostgreSQL is not installed.");
            return;
        }

        await using var postgres = store == "postgres" ? await TestPostgres.StartAsync(durable: true) : null;
        if (scenarios.Any(scenario => scenario != "memory"))
        {
            await OnFreshServerAsync(postgres, Cells, length, async run =>
            {
                foreach (var scenario in Scenarios.Intersect(scenarios))
                {
                    await (scenario switch
                    {
                        "follow" => run.FollowAsync(),
                        "storm" => run.StormAsync(),
                        "reads" => run.ReadsAsync(),
                        "ingest" or "routed" => run.IngestAsync(byPosition: scenario == "routed"),
                        _ => Task.CompletedTask,
                    });
                }
            });
        }

        if (scenarios.Contains("memory"))
            await OnFreshServerAsync(postgres, CellsInMemory, length, run => run.MemoryAsync(memoryLength));
    }

    private static async Task OnFreshServerAsync(TestPostgres? postgres, int cells, TimeSpan length, Func<LoadRun, Task> scenarios)
    {
        await using var server = await ServerProcess.StartAsync(postgres is null ? [] : ["--postgres", await postgres.NewDatabaseAsync()]);
        using var run = new LoadRun(server, new(cells), length);
        await run.PopulateAsync();
        await scenarios(run);
        if (server.Child.Errors.Contains("warn", StringComparison.OrdinalIgnoreCase))
            Console.Error.WriteLine($"The server logged:\n{server.Child.Errors}");
    }
}
