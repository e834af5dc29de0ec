using System.CommandLine;
using System.Diagnostics;
using BeamCluster.Beamforming;
using BeamCluster.Testing;
using Grpc.Core;

namespace BeamCluster.Benchmarks;

/// <summary>
/// One study on a cluster of one silo and on a cluster of two, each silo a process that is pinned to a core. Two threads in one
/// process show what the machine allows. They take turns, because the speed of virtual cores drifts.
/// </summary>
internal static class ScaleOutBenchmark
{
    private const int Turns = 5;
    private const int WarmUpDrops = 400;

    public static Command Create()
    {
        var drops = new Option<int>("--drops") { Description = "Drops of the cdf study.", DefaultValueFactory = _ => 240 };
        var command = new Command("scale-out", "A study on two pinned silos against one. Needs PostgreSQL and taskset.") { drops };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(drops)));
        return command;
    }

    private static async Task RunAsync(int drops)
    {
        await using var postgres = await TestPostgres.StartAsync();
        await using var alone = await StartAsync(await postgres.NewDatabaseAsync(), core: 0);
        var shared = await postgres.NewDatabaseAsync();
        await using var first = await StartAsync(shared, core: 0);
        await using var second = await StartAsync(shared, core: 1);
        Func<int, Task<double[]>>[] ways =
        [
            count => StudyAsync(alone, count),
            count => StudyAsync(first, count),
            count => StudyHereAsync(count, threads: 1),
            count => StudyHereAsync(count, threads: 2),
        ];
        await ways[0](WarmUpDrops / 2);
        await ways[1](WarmUpDrops);
        await ways[3](WarmUpDrops / 2);

        Console.WriteLine($"Seconds for the cdf study with {drops} drops.\n  one silo two silos  speed-up  1 thread 2 threads  speed-up");
        var (speedUps, answers) = (new List<(double Silos, double Threads)>(), new List<double[]>());
        for (var turn = 0; turn < Turns; turn++)
        {
            var seconds = new double[ways.Length];
            for (var way = 0; way < ways.Length; way++)
            {
                var clock = Stopwatch.StartNew();
                answers.Add(await ways[way](drops));
                seconds[way] = clock.Elapsed.TotalSeconds;
            }

            var (silos, threads) = (seconds[0] / seconds[1], seconds[2] / seconds[3]);
            speedUps.Add((silos, threads));
            Console.WriteLine($"{seconds[0],10:F2}{seconds[1],10:F2}{silos,10:F2}{seconds[2],10:F2}{seconds[3],10:F2}{threads,10:F2}");
        }

        Console.WriteLine($"Median speed-up: {Median(turn => turn.Silos):F2} by silos, {Median(turn => turn.Threads):F2} by threads.");
        Console.WriteLine(answers.TrueForAll(answer => answer.SequenceEqual(answers[0])) ? "All answers are the same." : "THE ANSWERS DIFFER.");

        double Median(Func<(double Silos, double Threads), double> figure) => speedUps.Select(figure).Order().ElementAt(Turns / 2);
    }

    private static async Task<ServerProcess> StartAsync(string database, int core)
    {
        var silo = new ServerProcess("--postgres", database) { Launcher = ["taskset", "-c", $"{core}"] };
        await silo.RestartAsync();
        return silo;
    }

    private static Task<double[]> StudyHereAsync(int drops, int threads) =>
        Task.Run(() => new Study(StudyKind.Cdf, drops).Run(threads).SelectMany(series => series.UtilitiesBpsHz).ToArray());

    private static async Task<double[]> StudyAsync(ServerProcess silo, int drops)
    {
        using var call = new V1.PlanningService.PlanningServiceClient(silo.Channel).RunStudy(new() { Kind = V1.StudyKind.Cdf, Drops = drops });
        return await call.ResponseStream.ReadAllAsync().SelectMany(news => news.Series?.UtilitiesBpsHz ?? []).ToArrayAsync();
    }
}
