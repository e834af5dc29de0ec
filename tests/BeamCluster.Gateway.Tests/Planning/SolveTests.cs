using System.Net.Http.Json;
using System.Text.Json;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using PlanningClient = BeamCluster.V1.PlanningService.PlanningServiceClient;

namespace BeamCluster.Gateway.Tests;

public sealed class SolveTests : IAsyncLifetime
{
    private TestServer server = null!;

    private PlanningClient Planning => new(server.Channel);

    public async ValueTask InitializeAsync() => server = await TestServer.StartAsync(settings => settings with { SolverThreads = 1 });

    public ValueTask DisposeAsync() => server.DisposeAsync();

    [Fact]
    public async Task Every_method_gives_the_answer_of_the_library_and_a_bound_above_it()
    {
        foreach (var method in System.Enum.GetValues<V1.Method>())
        {
            var request = Request(method, trials: method is V1.Method.Posbc or V1.Method.Sdr ? 30_000 : 3);
            request.IncludeBound = true;
            var solution = (await Planning.SolveAsync(request)).Solution;

            var local = Solver.Solve(request.Problem.ToModel(), request.Options.ToModel(1));
            Assert.Equal(local.Weights.Values.ToArray(), solution.Beams.ToModel().Values.ToArray());
            Assert.Equal("k16-l1-000", solution.Id);
            Assert.Equal(4.4343495, solution.UpperBoundBpsHz, 1e-4);
            Assert.Equal(solution.UpperBoundBpsHz - local.Evaluation.UtilityBpsHz, solution.GapBpsHz);
        }
    }

    [Fact]
    public async Task Bad_requests_name_the_field_the_value_and_the_rule()
    {
        (Action<V1.SolveRequest> Spoil, string Message)[] cases =
        [
            (request => request.Problem = null, "problem.hotspots is empty, but must have 1 to 4096 entries"),
            (request => request.Problem.Hotspots[2].Users = 0, "problem.hotspots[2].users is 0, but must be above 0"),
            (request => request.Problem.Hotspots[1].SnrDb = double.NaN, "problem.hotspots[1].snr_db is NaN"),
            (request => request.Problem.Hotspots[0].Section = 1, "problem.hotspots[0].section is 1, but must be from 0 to 0"),
            (request => request.Problem.BeamCount = 2, "options.method is sdr, but that method makes one beam, not 2"),
            (request => request.Options.TimeLimit = new() { Seconds = 601 }, "must be at most 10 minutes"),
        ];
        foreach (var (spoil, message) in cases)
        {
            var request = Request(V1.Method.Sdr, 10);
            spoil(request);
            var refusal = await Assert.ThrowsAsync<RpcException>(() => Planning.SolveAsync(request).ResponseAsync);
            Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
            Assert.Contains(message, refusal.Status.Detail);
        }
    }

    [Fact]
    public async Task A_time_limit_returns_the_best_weights_so_far()
    {
        var request = Request(V1.Method.Posbc, 10_000_000);
        request.Options.TimeLimit = Duration.FromTimeSpan(TimeSpan.FromMilliseconds(5));
        var solution = (await Planning.SolveAsync(request)).Solution;
        Assert.Equal(V1.StopReason.Deadline, solution.StopReason);
        Assert.True(solution.Beams.ToModel().IsFeasible());
    }

    [Fact]
    public async Task Calls_past_the_limit_are_refused_and_a_cancelled_study_frees_its_place_and_its_thread()
    {
        var endless = new V1.RunStudyRequest { Kind = V1.StudyKind.Cdf, Drops = Study.MaxDrops };
        var calls = Enumerable.Range(0, PlanningLimits.Capacity / PlanningLimits.StudyCost).Select(_ => Planning.RunStudy(endless)).ToList();
        foreach (var call in calls)
            Assert.True(await call.ResponseStream.MoveNext(default));

        var refusal = await Assert.ThrowsAsync<RpcException>(() => Planning.SolveAsync(Request(V1.Method.Sbc, 1)).ResponseAsync);
        Assert.Equal(StatusCode.ResourceExhausted, refusal.StatusCode);

        calls.ForEach(call => call.Dispose());
        var pool = server.Services.GetRequiredService<SolverPool>();
        await Wait.UntilAsync(() => pool.BatchQueued == 0);
        await Wait.UntilAsync(async () =>
        {
            using var reply = await server.Http.PostAsync("/v1/problems:solve", new StringContent(Request(V1.Method.Sbc, 1).ToString(), null, "application/json"));
            return reply.IsSuccessStatusCode;
        });
    }

    [Fact]
    public async Task A_server_that_stops_ends_its_solves_as_unavailable()
    {
        var request = Request(V1.Method.Gp, 1);
        request.Problem = V1.Problem.Parser.ParseJson(File.ReadLines(Repository.PathOf("tests/reference/problems/k64-l4-m256.jsonl")).First());
        request.Options.GradientProjection = new() { Tolerance = 0, FirstStep = 1e-9, MaxIterations = 10_000_000 };
        var calls = new[] { Planning.SolveAsync(request).ResponseAsync, Planning.SolveAsync(request).ResponseAsync };
        await Wait.UntilAsync(() => server.Services.GetRequiredService<SolverPool>().BatchQueued == 1);

        await server.StopAsync();
        foreach (var call in calls)
            await CellBench.RefusalAsync(StatusCode.Unavailable, () => call);
    }

    [Fact]
    public async Task Cuts_of_a_matched_beam_follow_the_closed_form()
    {
        // Eight elements in a row, half a wavelength apart and steered to 30 degrees: each leads by a quarter turn.
        var beams = new[] { new { re = Phases(Math.Cos), im = Phases(Math.Sin) } };
        using var reply = await server.Http.PostAsJsonAsync("/v1/patternCuts", new { array = new { columns = 8 }, beams, stepDeg = 2 });
        var cuts = (await reply.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("beams")[0];

        Assert.Equal(10 * Math.Log10(8), cuts.GetProperty("peakGainDbi").GetDouble(), 1e-4);
        Assert.Equal(30, cuts.GetProperty("peakAzimuthDeg").GetDouble(), 0.01);
        Assert.Equal(0, cuts.GetProperty("peakElevationDeg").GetDouble(), 0.01);
        Assert.Equal(91, cuts.GetProperty("elevationCutDbi").GetArrayLength());
        foreach (var azimuthDeg in new[] { -170, -44, 10, 24, 56 })
        {
            var half = Math.PI / 2 * (double.SinPi(azimuthDeg / 180.0) - 0.5);
            var expected = 10 * Math.Log10(Math.Pow(Math.Sin(8 * half) / Math.Sin(half), 2) / 8);
            Assert.Equal(expected, cuts.GetProperty("azimuthCutDbi")[(azimuthDeg + 180) / 2].GetDouble(), 0.02);
        }

        // A large array is drawn on a solver thread.
        var even = new V1.Beam { Re = { Enumerable.Repeat(1 / 32.0, 1024) }, Im = { new double[1024] } };
        var large = await Planning.GetPatternCutsAsync(new() { Array = new() { Rows = 32, Columns = 32 }, Beams = { even } });
        Assert.Equal(10 * Math.Log10(1024), large.Beams[0].AzimuthCutDbi[180], 0.01);

        using var refusal = await server.Http.PostAsJsonAsync("/v1/patternCuts", new { beams });
        Assert.Contains("must have one for each of the 48 antennas", await refusal.Content.ReadAsStringAsync());

        static double[] Phases(Func<double, double> part) => [.. Enumerable.Range(0, 8).Select(m => part(m * Math.PI / 2) / Math.Sqrt(8))];
    }

    private static V1.SolveRequest Request(V1.Method method, int trials) => new()
    {
        Problem = V1.Problem.Parser.ParseJson(File.ReadLines(Repository.PathOf("tests/reference/problems/k16-l1.jsonl")).First()),
        Options = new() { Method = method, Trials = trials, Seed = 11 },
    };
}
