using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.Gateway.Tests;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using PlanningClient = BeamCluster.V1.PlanningService.PlanningServiceClient;

namespace BeamCluster.Cli.Tests;

/// <summary>
/// A silo in this process beside one in a process of its own. Keeping the first one's only solver thread busy forces work onto
/// the second, so nothing here depends on which is faster.
/// </summary>
public sealed class SpreadWorkTests
{
    [Fact]
    public async Task A_new_silo_takes_chunks_at_once_and_a_dead_silos_chunks_are_redone()
    {
        await using var postgres = await TestPostgres.StartAsync();
        var database = await postgres.NewDatabaseAsync();
        await using var first = await TestServer.StartAsync(usual => usual with { Postgres = database, SolverThreads = 1, ProbeTimeoutSeconds = 10 });
        var (planning, pool) = (new PlanningClient(first.Channel), first.Services.GetRequiredService<SolverPool>());
        using var released = new ManualResetEventSlim();
        var busy = pool.RunBatchAsync(() => released.Wait(3 * Wait.Deadline));

        // The study starts while there is one silo, and ends without that silo's thread.
        var early = new Study(StudyKind.Cdf, drops: 9, seed: 1);
        using var earlyCall = planning.RunStudy(early.ToMessage());
        await earlyCall.ResponseStream.MoveNext(default);
        await using var second = await ServerProcess.StartAsync("--postgres", database, "--solver-threads", "1", "--probe-timeout-seconds", "10");
        AssertSame(early.Run(), await SeriesAsync(earlyCall));
        var silos = (await new V1.ClusterService.ClusterServiceClient(first.Channel).GetClusterStatusAsync(new())).Silos;
        Assert.Equal([false, true], silos.Select(silo => silo.BatchChunks.Count > 0).Order());

        var broken = new Study(StudyKind.Cdf, drops: 60, seed: 2);
        using var brokenCall = planning.RunStudy(broken.ToMessage());
        while (await brokenCall.ResponseStream.MoveNext(default) && brokenCall.ResponseStream.Current is { Series: null, Progress: 0 })
        {
        }

        await second.KillAsync();
        released.Set();
        await busy;
        AssertSame(broken.Run(), await SeriesAsync(brokenCall));
    }

    [Fact]
    public async Task Trials_starts_and_plans_give_one_answer_on_two_silos_and_a_small_solve_stays_local()
    {
        await using var postgres = await TestPostgres.StartAsync();
        var database = await postgres.NewDatabaseAsync();
        await using var first = await TestServer.StartAsync(usual => usual with { Postgres = database, SolverThreads = 1, ProbeTimeoutSeconds = 20 });
        await using var second = await TestServer.StartAsync(usual => usual with { Postgres = database, SolverThreads = 1, ProbeTimeoutSeconds = 20 });
        var (led, helped) = (0, 0);
        first.Services.GetRequiredService<SolverPool>().BatchRan += _ => Interlocked.Increment(ref led);
        second.Services.GetRequiredService<SolverPool>().BatchRan += _ => Interlocked.Increment(ref helped);

        await SolveAsync("k8-l2", V1.Method.Posbc, 1000);
        Assert.Equal(0, helped);

        foreach (var (set, method, trials) in new[] { ("k8-l2", V1.Method.Posbc, 200_000), ("k16-l1", V1.Method.Sdr, 200_000), ("k16-l2-46dbm", V1.Method.Auto, 300) })
        {
            // On a busy machine the helper may be too late for one solve.
            var before = helped;
            await Wait.ForAsync(() => SolveAsync(set, method, trials), _ => helped > before);
        }

        // Either silo may lead a plan. The other reads its input, and then runs steps.
        var town = SmallTown.Input(cells: 57, hotspots: 40, network: "hex57");
        var (ledBefore, helpedBefore) = (led, helped);
        var planned = await Wait.ForAsync(
            () => new PlanningClient(first.Channel).PlanAsync(new() { Input = town }), _ => led > ledBefore + 1 && helped > helpedBefore + 1);
        Assert.Equal(Planner.Plan(town.ToModel()).ToMessage(), planned.Plan);
        Assert.DoesNotContain("failed a chunk", $"{first.Log}{second.Log}");

        async Task<V1.Solution> SolveAsync(string set, V1.Method method, int trials)
        {
            var problem = V1.Problem.Parser.ParseJson(File.ReadLines(Repository.PathOf($"tests/reference/problems/{set}.jsonl")).First());
            problem.Hotspots[0].ClearSection();
            var options = new V1.SolverOptions { Method = method, Trials = trials, Seed = 3 };
            var solution = (await new PlanningClient(first.Channel).SolveAsync(new() { Problem = problem, Options = options })).Solution;
            var alone = Solver.Solve(problem.ToModel(), options.ToModel(problem.BeamCount));
            Assert.Equal(alone.Weights.Values.ToArray(), solution.Beams.ToModel().Values.ToArray());
            return solution;
        }
    }

    [Fact]
    public async Task A_plan_outlives_the_silo_that_ran_it()
    {
        await using var postgres = await TestPostgres.StartAsync();
        var database = await postgres.NewDatabaseAsync();
        await using var doomed = await ServerProcess.StartAsync("--postgres", database, "--solver-threads", "1", "--probe-timeout-seconds", "10");
        await using var survivor = await TestServer.StartAsync(usual => usual with { Postgres = database, SolverThreads = 1, ProbeTimeoutSeconds = 2.5 });
        var (planning, grains) = (new PlanningClient(survivor.Channel), survivor.Services.GetRequiredService<IGrainFactory>());

        // The steps that the survivor takes meanwhile are overdue in every round, which keeps the plan unfinished for long.
        using var released = new ManualResetEventSlim();
        var busy = survivor.Services.GetRequiredService<SolverPool>().RunBatchAsync(() => released.Wait(3 * Wait.Deadline));
        var input = SmallTown.Input(cells: 57, hotspots: 16, V1.PlanEffort.Standard, "hex57");
        var planId = await Wait.ForAsync(
            async () =>
            {
                var started = (await planning.StartPlanAsync(new() { Input = input })).Job.PlanId;
                var home = await grains.GetGrain<IManagementGrain>(0).GetActivationAddress(grains.GetGrain<IPlanGrain>(started));
                if (home?.Equals(survivor.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress) == false)
                    return started;
                await planning.DeletePlanAsync(new() { PlanId = started });
                return null;
            },
            onTheDoomedSilo => onTheDoomedSilo is not null);

        var watch = planning.WatchToEndAsync(planId!);
        await Wait.ForAsync(() => survivor.Services.GetRequiredService<PlanStore>().ReadCheckpointAsync(planId!), checkpoint => checkpoint is not null);
        await doomed.KillAsync();
        released.Set();
        await busy;

        var expected = Planner.Plan(input.ToModel()).ToMessage();
        Assert.True((await watch)[^1] is { State: V1.PlanState.Done, RunCount: > 1 });
        Assert.Equal(expected, (await planning.GetPlanAsync(new() { PlanId = planId, IncludePlan = true })).Plan);
    }

    private static async Task<List<V1.StudySeries>> SeriesAsync(AsyncServerStreamingCall<V1.RunStudyResponse> call)
    {
        using var deadline = new CancellationTokenSource(2 * Wait.Deadline);
        var series = call.ResponseStream.Current.Series is { } read ? [read] : new List<V1.StudySeries>();
        series.AddRange(await call.ResponseStream.ReadAllAsync(deadline.Token).Select(news => news.Series).OfType<V1.StudySeries>().ToListAsync());
        return series;
    }

    private static void AssertSame(StudySeries[] expected, List<V1.StudySeries> actual) =>
        Assert.Equal(expected.Select(series => series.UtilitiesBpsHz), actual.Select(series => series.UtilitiesBpsHz.ToArray()));
}
