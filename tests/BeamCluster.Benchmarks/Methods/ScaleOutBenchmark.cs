using System.CommandLine;
using System.Diagnostics;
using BeamCluster.Testing;
using Grpc.Core;

namespace BeamCluster.Benchmarks;

/// <summary>One study on one silo and then on two, each a process that is pinned to a core of its own.</summary>
internal static class ScaleOutBenchmark
{
    public static Command Create()
    {
        var drops = new Option<int>("--drops") { Description = "Drops of the cdf study.", DefaultValueFactory = _ => 1500 };
        var command = new Command("scale-out", "A study on two pinned silos against one. Needs PostgreSQL and taskset.") { drops };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(drops)));
        return command;
    }

    private static async Task RunAsync(int drops)
    {
        await using var postgres = await TestPostgres.StartAsync();
        var database = await postgres.NewDatabaseAsync();
        await using var first = await StartAsync(database, core: 0);
        var (alone, aloneAnswer) = await TimeAsync(first, drops);
        await using var second = await StartAsync(database, core: 1);
        var (together, togetherAnswer) = await TimeAsync(first, drops);

        Console.WriteLine($"The cdf study with {drops} drops: {alone:F2} s on one silo, {together:F2} s on two, {alone / together:F2} times as fast.");
        Console.WriteLine(aloneAnswer.SequenceEqual(togetherAnswer) ? "The answers are the same, bit for bit." : "THE ANSWERS DIFFER.");
    }

    private static async Task<ServerProcess> StartAsync(string database, int core)
    {
        var silo = new ServerProcess("--postgres", database) { Launcher = ["taskset", "-c", $"{core}"] };
        await silo.RestartAsync();
        return silo;
    }

    private static async Task<(double Seconds, List<double> Utilities)> TimeAsync(ServerProcess silo, int drops)
    {
        await StudyAsync(silo, drops / 4);
        var clock = Stopwatch.StartNew();
        var utilities = await StudyAsync(silo, drops);
        return (clock.Elapsed.TotalSeconds, utilities);
    }

    private static async Task<List<double>> StudyAsync(ServerProcess silo, int drops)
    {
        using var call = new V1.PlanningService.PlanningServiceClient(silo.Channel).RunStudy(new() { Kind = V1.StudyKind.Cdf, Drops = Math.Max(drops, 1) });
        return await call.ResponseStream.ReadAllAsync().SelectMany(news => news.Series?.UtilitiesBpsHz ?? []).ToListAsync();
    }
}
