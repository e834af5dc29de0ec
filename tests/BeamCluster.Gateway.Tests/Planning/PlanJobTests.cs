using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.V1;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using PlanEffort = BeamCluster.V1.PlanEffort;
using PlanningClient = BeamCluster.V1.PlanningService.PlanningServiceClient;

namespace BeamCluster.Gateway.Tests;

public sealed class PlanJobTests : IAsyncLifetime
{
    private TestServer server = null!;

    private PlanningClient Planning => new(server.Channel);

    private CellBench Bench => new(server.Channel);

    public async ValueTask InitializeAsync() => server = await TestServer.StartAsync(settings => settings with { SolverThreads = 1 });

    public ValueTask DisposeAsync() => server.DisposeAsync();

    [Fact]
    public async Task A_plan_that_a_restart_breaks_off_goes_on_to_the_answer_of_one_process()
    {
        var input = SmallTown.Input(cells: 6, hotspots: 30, PlanEffort.Standard);
        var pool = server.Services.GetRequiredService<SolverPool>();
        var store = server.Services.GetRequiredService<IStore>();
        using var released = new ManualResetEventSlim();
        var held = new TaskCompletionSource<Task>(TaskCreationOptions.RunContinuationsAsynchronously);
        var holding = Task.CompletedTask;

        // Batch work runs in order of arrival, so this looks between any two pieces of the plan, and keeps the one thread
        // from the first checkpoint on.
        bool Hold()
        {
            if (store.ListAsync("plan-checkpoint", "", 1).Result.Count > 0)
                return held.TrySetResult(holding) && released.Wait(Wait.Deadline);
            holding = pool.RunBatchAsync(Hold);
            return false;
        }

        _ = pool.RunBatchAsync(Hold);
        var planId = (await Planning.StartPlanAsync(new() { Title = "<b>town</b>", Input = input })).Job.PlanId;
        var hold = await held.Task.WaitAsync(Wait.Deadline);
        await server.RestartAsync();
        released.Set();
        await hold;

        var states = await Planning.WatchToEndAsync(planId);
        Assert.True(states[0].Progress > 0);
        Assert.Equal(states.Select(job => job.Progress).Order(), states.Select(job => job.Progress));
        Assert.Equal((PlanState.Done, 2, "<b>town</b>"), (states[^1].State, states[^1].RunCount, states[^1].Title));
        var stored = await Planning.GetPlanAsync(new() { PlanId = planId, IncludePlan = true });
        Assert.Equal(Planner.Plan(input.ToModel()).ToMessage(), stored.Plan);
        Assert.Equal(stored.Plan.Optimized, stored.Job.Summary.Optimized);
    }

    [Fact]
    public async Task A_plan_of_the_live_demand_changes_nothing_until_applied_and_undoing_restores_each_cell()
    {
        var town = SmallTown.Input();
        await Bench.Cells.BatchUpdateCellsAsync(new() { Cells = { town.Cells } });
        foreach (var (cell, hotspots) in town.Cells.Take(2).Zip(town.Hotspots.Chunk(6)))
            await Bench.Demand.SetHotspotsAsync(new() { CellId = cell.CellId, Hotspots = { hotspots } });
        await Task.WhenAll(town.Cells.Select(Bench.SettledAsync));
        await Bench.Weights.PinWeightsAsync(new() { CellId = "c001" });
        var before = await WeightsAsync();
        Assert.Equal([WeightsMode.Optimized, WeightsMode.Pinned, WeightsMode.Idle], before.Select(weights => weights.Mode));

        var planned = await Planning.PlanAsync(new() { LiveCells = true, LiveDemand = true, Input = new() { Options = town.Options } });
        var planId = planned.Job.PlanId;
        Assert.Equal(town.Hotspots.Sum(hotspot => hotspot.Users), planned.Job.Users, 1e-6);
        Assert.Equal(before, await WeightsAsync());
        await CellBench.RefusalAsync(StatusCode.FailedPrecondition, () => Planning.UndoPlanAsync(new() { PlanId = planId }).ResponseAsync);

        var applied = (await Planning.ApplyPlanAsync(new() { PlanId = planId })).Job;
        Assert.Equal((PlanState.Applied, 3, 0), (applied.State, applied.Rollout.ChangedCount, applied.Rollout.SkippedCount));
        Assert.All((await WeightsAsync()).Zip(planned.Plan.Cells), pair =>
        {
            Assert.Equal(pair.Second.Beams, pair.First.Beams);
            Assert.Equal((WeightsMode.Pinned, RevisionReason.PlanApplied), (pair.First.Mode, pair.First.Reason));
        });
        await Wait.ForAsync(
            () => Planning.GetNetworkThroughputAsync(new()).ResponseAsync,
            now => Math.Abs(now.Live.TotalBpsHz / planned.Plan.StrongestBeam.TotalBpsHz - 1) < 1e-6);
        Assert.Contains("undone before", await CellBench.RefusalAsync(StatusCode.FailedPrecondition, () => Planning.DeletePlanAsync(new() { PlanId = planId }).ResponseAsync));

        await server.RestartAsync();
        Assert.Equal(PlanState.Undone, (await Planning.UndoPlanAsync(new() { PlanId = planId })).Job.State);
        Assert.All((await WeightsAsync()).Zip(before), pair =>
        {
            Assert.Equal(pair.Second.Beams, pair.First.Beams);
            Assert.Equal(pair.Second.Mode, pair.First.Mode);
        });

        await Planning.DeletePlanAsync(new() { PlanId = planId });
        Assert.Empty(await server.Services.GetRequiredService<IStore>().ExportAsync().Where(entry => entry.Key.Id == planId).ToListAsync());

        Task<Weights[]> WeightsAsync() => Task.WhenAll(town.Cells.Select(cell => Bench.GetAsync(cell)));
    }

    [Fact]
    public async Task Cells_that_are_not_the_planned_ones_refuse_the_whole_plan_unless_they_are_skipped()
    {
        var town = SmallTown.Input(cells: 5);
        town.Options.BeamCount = 1;
        town.Options.PassiveCellIds.Add("c003");
        await Bench.Cells.BatchUpdateCellsAsync(new() { Cells = { town.Cells.Take(4) } });
        await Bench.ChangeAsync(town.Cells[1], new() { TiltDeg = 9 }, "tilt_deg");
        await Bench.ChangeAsync(town.Cells[2], new() { Hardware = new() { PhaseBits = 2 } }, "hardware");
        var planId = (await Planning.PlanAsync(new() { Input = town })).Job.PlanId;

        var refusal = await CellBench.RefusalAsync(StatusCode.FailedPrecondition, () => Planning.ApplyPlanAsync(new() { PlanId = planId }).ResponseAsync);
        Assert.All(["c001 has another tilt", "hardware's 4 steps", "no live cell c004"], part => Assert.Contains(part, refusal));
        Assert.Equal(WeightsMode.Idle, (await Bench.GetAsync(town.Cells[0])).Mode);

        var rollout = (await Planning.ApplyPlanAsync(new() { PlanId = planId, SkipMismatchedCells = true })).Job.Rollout;
        Assert.Equal((1, 3), (rollout.ChangedCount, rollout.SkippedCount));
        var pinned = await Bench.GetAsync(town.Cells[0]);
        Assert.Equal([true, false], pinned.Beams.Select(beam => beam.Re.Any(part => part != 0)));
        Assert.Equal(WeightsMode.Idle, (await Bench.GetAsync(town.Cells[3])).Mode);
    }

    [Fact]
    public async Task Plans_queue_up_to_a_limit_and_can_be_cancelled_and_listed_in_pages()
    {
        using var released = new ManualResetEventSlim();
        var busy = server.Services.GetRequiredService<SolverPool>().RunBatchAsync(() => released.Wait(Wait.Deadline));
        var request = new StartPlanRequest { Input = SmallTown.Input(cells: 1, hotspots: 2) };
        var started = new List<PlanJob>();
        for (var i = 0; i < 16; i++)
            started.Add((await Planning.StartPlanAsync(request)).Job);
        Assert.Contains("16 unfinished", await CellBench.RefusalAsync(StatusCode.ResourceExhausted, () => Planning.StartPlanAsync(request).ResponseAsync));
        Assert.Equal(PlanState.Queued, started[^1].State);

        var first = await Planning.ListPlansAsync(new() { PageSize = 10 });
        var second = await Planning.ListPlansAsync(new() { PageSize = 10, PageToken = first.NextPageToken });
        Assert.Equal(started.Select(job => job.PlanId).OrderDescending(StringComparer.Ordinal), first.Jobs.Concat(second.Jobs).Select(job => job.PlanId));
        Assert.Empty(second.NextPageToken);

        foreach (var job in started[..^1])
            Assert.Equal(PlanState.Cancelled, (await Planning.CancelPlanAsync(new() { PlanId = job.PlanId })).Job.State);
        released.Set();
        await busy;
        Assert.Equal(PlanState.Done, (await Planning.WatchToEndAsync(started[^1].PlanId))[^1].State);
        Assert.Equal(PlanState.Cancelled, Assert.Single(await Planning.WatchToEndAsync(started[0].PlanId)).State);
        await CellBench.RefusalAsync(StatusCode.FailedPrecondition, () => Planning.CancelPlanAsync(new() { PlanId = started[^1].PlanId }).ResponseAsync);
        await CellBench.RefusalAsync(StatusCode.FailedPrecondition, () => Planning.ApplyPlanAsync(new() { PlanId = started[0].PlanId }).ResponseAsync);
        await CellBench.RefusalAsync(StatusCode.FailedPrecondition, () => Planning.GetCoverageMapAsync(new() { PlanId = started[0].PlanId }).ResponseAsync);
    }

    [Fact]
    public async Task Uploaded_files_are_read_as_the_command_line_reads_them()
    {
        var sites = Upload("Site;Lat;Lon;Richtung\nA;36,586;-79,406;30\nB;36,586;-79,406;150\n");
        sites.Columns["azimuth_deg"] = "Richtung";
        sites.Columns["cell_id"] = "Site";
        var log = Upload("lat,lon,time\n36.588,-79.4045,01/02/2025\n36.588,-79.4045,\n36.584,-79.4045,\n0,0,\n48.1,2.5,\n");
        var planned = await Planning.PlanAsync(new() { CellsFile = sites, LocationsFile = log, Input = new() { Options = SmallTown.Input().Options } });

        Assert.Equal([("A", 30.0), ("B", 150.0)], planned.Input.Cells.Select(cell => (cell.CellId, cell.AzimuthDeg)));
        Assert.Equal([("A", 2.0), ("B", 1.0)], planned.Plan.Hotspots.Select(hotspot => (hotspot.CellId, hotspot.Ground.Users)));
        Assert.Contains(planned.Job.Notes, note => note.Contains("km from every cell", StringComparison.Ordinal));

        var whole = new StartPlanRequest
        {
            CellsFile = Upload(File.ReadAllText(SmallTown.PathOf("cells.csv"))),
            HotspotsFile = Upload(File.ReadAllText(SmallTown.PathOf("hotspots.csv"))),
            ValidateOnly = true,
        };
        var checkedOnly = (await Planning.StartPlanAsync(whole)).Job;
        Assert.Equal((21, 168, ""), (checkedOnly.CellCount, checkedOnly.HotspotCount, checkedOnly.PlanId));
        Assert.Single((await Planning.ListPlansAsync(new())).Jobs);
    }

    [Fact]
    public async Task Bad_requests_are_refused_and_store_nothing()
    {
        var far = SmallTown.Input();
        (far.Hotspots[1].Latitude, far.Hotspots[1].Longitude) = (far.Hotspots[1].Longitude, far.Hotspots[1].Latitude);
        var huge = SmallTown.Input();
        huge.Cells.Add(Enumerable.Range(0, 250).Select(i => new Cell(huge.Cells[0]) { CellId = $"{i}", BeamCount = 16, Array = new() { Rows = 32, Columns = 32 } }).ToArray());
        (StartPlanRequest Request, StatusCode Code, string Message)[] cases =
        [
            (new(), StatusCode.InvalidArgument, "cells is missing, but must come from exactly one of"),
            (new() { Input = SmallTown.Input(), LiveDemand = true }, StatusCode.InvalidArgument, "demand is given by input.hotspots and live_demand"),
            (new() { Input = far }, StatusCode.InvalidArgument, "swapped"),
            (new() { Input = huge }, StatusCode.InvalidArgument, "at most 4000000"),
            (new() { CellsFile = Upload("a,b\n1,2\n"), Input = new() { Hotspots = { far.Hotspots[0] } } }, StatusCode.InvalidArgument, "latitude"),
            (new() { LiveCells = true, LiveDemand = true }, StatusCode.FailedPrecondition, "0 live cells"),
        ];
        foreach (var (request, code, message) in cases)
            Assert.Contains(message, await CellBench.RefusalAsync(code, () => Planning.StartPlanAsync(request).ResponseAsync));
        foreach (var planId in new[] { "", "none", "a\0b" })
            await CellBench.RefusalAsync(StatusCode.NotFound, () => Planning.GetPlanAsync(new() { PlanId = planId }).ResponseAsync);
        Assert.Empty((await Planning.ListPlansAsync(new())).Jobs);
    }

    [Fact]
    public async Task A_viewer_is_not_given_a_plans_hotspots()
    {
        await using var locked = new LockedServer();
        await locked.InitializeAsync();
        var planner = new PlanningClient(locked.With((await locked.NewTokenAsync(Role.Planner)).Secret));
        var viewer = new PlanningClient(locked.With((await locked.NewTokenAsync(Role.Viewer)).Secret));

        var whole = await planner.PlanAsync(new() { Input = SmallTown.Input() });
        var seen = await viewer.GetPlanAsync(new() { PlanId = whole.Job.PlanId, IncludePlan = true, IncludeInput = true });
        Assert.Equal((12, 0, 0), (whole.Plan.Hotspots.Count, seen.Plan.Hotspots.Count, seen.Input.Hotspots.Count));
        Assert.Equal(whole.Plan.Cells, seen.Plan.Cells);
        await CellBench.RefusalAsync(StatusCode.PermissionDenied, () => planner.ApplyPlanAsync(new() { PlanId = whole.Job.PlanId }).ResponseAsync);
    }

    private static UploadedTable Upload(string text) => new() { Content = ByteString.CopyFromUtf8(text) };
}
