using BeamCluster.V1;
using Grpc.Core;
using static BeamCluster.Gateway.Tests.CellBench;

namespace BeamCluster.Gateway.Tests;

[Collection<OnSharedServer>]
public sealed class CellLifeTests(SharedServer shared)
{
    private readonly CellBench bench = shared.Bench;

    [Fact]
    public async Task A_new_cell_serves_idle_beams_that_split_its_sector()
    {
        var weights = await bench.GetAsync(await bench.CreateAsync(NewCell(beams: 2)));

        Assert.Equal((1, WeightsMode.Idle, RevisionReason.Created), (weights.Revision, weights.Mode, weights.Reason));
        Assert.Equal([(-60, 0), (0, 60)], weights.Beams.Select(beam => (beam.AzimuthFromDeg, beam.AzimuthToDeg)));
        Assert.True(GainShare(weights.Beams[0], -30) > 5 * GainShare(weights.Beams[0], 30));
    }

    [Fact]
    public async Task The_beam_follows_a_crowd_on_a_watch()
    {
        var cell = await bench.CreateAsync();
        using var watch = bench.Weights.WatchWeights(new() { CellIds = { cell.CellId } });
        Assert.Equal(WeightsMode.Idle, (await NextAsync(watch.ResponseStream)).Weights.Mode);

        foreach (var bearing in new[] { 25.0, -35.0 })
        {
            await bench.SendAsync(Crowd(cell, bearing));
            var weights = (await NextAsync(watch.ResponseStream)).Weights;
            Assert.InRange(GainShare(weights.Beams[0], bearing), 0.7, 1);
            Assert.Equal(RevisionReason.Demand, weights.Reason);
            Assert.True(weights.UtilityBpsHz > weights.PreviousUtilityBpsHz);
        }

        Assert.Equal(60, (await bench.StatusAsync(cell)).Users, 6);
    }

    [Fact]
    public async Task A_gain_under_the_margin_is_not_published()
    {
        var patient = NewCell();
        patient.Optimization.PublishMargin = 0.5;
        var (cell, before) = await bench.CreateServingAsync(20, patient);
        await bench.SendAsync(Crowd(cell, 24));
        var status = await bench.SettledAsync(cell);

        Assert.Equal(before.Revision, status.Weights.Revision);
        Assert.True(status.UtilityBpsHz < 0.98 * before.UtilityBpsHz);
    }

    [Fact]
    public async Task A_hold_time_keeps_weights_steady_and_then_lets_them_follow()
    {
        var steady = NewCell();
        steady.Optimization.HoldTime = new() { Seconds = 2 };
        var (cell, before) = await bench.CreateServingAsync(20, steady);
        await bench.SendAsync(Crowd(cell, -20));
        var after = await Wait.ForAsync(() => bench.GetAsync(cell), weights => weights.Revision > before.Revision);

        Assert.True((after.PublishTime - before.PublishTime).ToTimeSpan() >= TimeSpan.FromSeconds(2));
        Assert.True(GainShare(after.Beams[0], -20) > 0.7);
    }

    [Fact]
    public async Task Solves_keep_the_interval_and_merge_the_updates_between()
    {
        var slow = NewCell();
        slow.Optimization.Interval = new() { Seconds = 3600 };
        var cell = await bench.CreateAsync(slow);
        await bench.SendAsync(Crowd(cell, 20));
        var first = await Wait.ForAsync(() => bench.GetAsync(cell), weights => weights.Mode == WeightsMode.Optimized);
        await bench.SendAsync(Crowd(cell, -20));
        await bench.SendAsync(Crowd(cell, -40));
        Assert.Equal(first.Revision, (await bench.GetAsync(cell)).Revision);

        // New settings do not wait for the interval.
        await bench.ChangeAsync(cell, new() { PowerDbm = 43 });
        var next = await Wait.ForAsync(() => bench.GetAsync(cell), weights => weights.Revision > first.Revision);
        Assert.Equal((first.Revision + 1, RevisionReason.Settings), (next.Revision, next.Reason));
        Assert.True(GainShare(next.Beams[0], -40) > 0.7);
    }

    [Fact]
    public async Task Status_shows_hotspots_sections_bound_and_coverage()
    {
        var cell = await bench.CreateAsync(NewCell(beams: 2));
        await bench.SendAsync([.. Crowd(cell, -30, 40, "west"), .. Crowd(cell, 35, 60, "east")]);
        await bench.SettledAsync(cell);
        var status = await bench.StatusAsync(cell, includeBound: true);

        Assert.Equal([(-30, 40, 0), (35, 60, 1)], status.Hotspots.Select(
            h => (Math.Round(h.Hotspot.AzimuthDeg), h.Hotspot.Users, h.Hotspot.Section)));
        Assert.InRange(status.Hotspots[0].Hotspot.AzimuthSpreadDeg, 0.3, 0.4);
        Assert.Equal(ReportAt(cell, 35).Longitude, status.Hotspots[1].Ground.Longitude, 4);
        Assert.Equal(status.Weights.UtilityBpsHz, status.UtilityBpsHz, 9);
        Assert.Equal(status.UtilityBpsHz, status.Sections.Sum(section => section.UtilityBpsHz), 9);
        Assert.InRange(status.Sections.Sum(section => section.PowerShare), 0.5, 1 + 1e-9);
        Assert.InRange(status.GapBpsHz, 0, 0.3 * status.UpperBoundBpsHz);
        Assert.Equal(status.UpperBoundBpsHz - status.UtilityBpsHz, status.GapBpsHz, 9);
        Assert.True(status.WeakestSectorGainDbi < status.IdleWeakestSectorGainDbi);
        Assert.Equal(100, status.AcceptedReportCount);
    }

    [Fact]
    public async Task The_background_share_lifts_the_weakest_gain()
    {
        var selfish = NewCell();
        selfish.Optimization.BackgroundShare = 0;
        var without = await bench.StatusAsync((await bench.CreateServingAsync(10, selfish)).Cell);
        var usual = await bench.StatusAsync((await bench.CreateServingAsync(10)).Cell);

        Assert.True(usual.WeakestSectorGainDbi > without.WeakestSectorGainDbi + 3,
            $"{usual.WeakestSectorGainDbi} against {without.WeakestSectorGainDbi}");
    }

    [Fact]
    public async Task A_quiet_direction_is_kept_while_idle_and_while_serving()
    {
        var quiet = NewCell();
        quiet.QuietDirections.Add(new QuietDirection { AzimuthDeg = 30, ElevationDeg = -4.075, MaxGainDb = -20 });
        var cell = await bench.CreateAsync(quiet);
        Assert.True(Assert.Single((await bench.StatusAsync(cell)).QuietResults).Met);

        await bench.SendAsync(Crowd(cell, 15));
        var status = await bench.SettledAsync(cell);
        Assert.True(Assert.Single(status.QuietResults).Met);
        Assert.InRange(48 * GainShare(status.Weights.Beams[0], 30), 0, 0.0102);
    }

    [Theory]
    [InlineData(Method.Sbc)]
    [InlineData(Method.Posbc)]
    [InlineData(Method.Mev)]
    [InlineData(Method.Sdr)]
    [InlineData(Method.Gp)]
    public async Task Every_method_can_run_a_live_cell(Method method)
    {
        var cell = NewCell();
        cell.Optimization.Solver = new() { Method = method };
        var (_, weights) = await bench.CreateServingAsync(-15, cell);

        Assert.Equal(WeightsMode.Optimized, weights.Mode);
        Assert.True(GainShare(weights.Beams[0], -15) > 0.7);
    }

    [Fact]
    public async Task Fixed_borders_decide_the_sections()
    {
        var cell = NewCell(beams: 2);
        cell.Optimization.SectionBordersDeg.Add(30);
        await bench.CreateAsync(cell);
        await bench.SendAsync([.. Crowd(cell, -40, 60, "a"), .. Crowd(cell, 15, 60, "b"), .. Crowd(cell, 45, 5, "c")]);
        var status = await bench.SettledAsync(cell);

        Assert.Equal([0, 0, 1], status.Hotspots.Select(hotspot => hotspot.Hotspot.Section));
        Assert.Equal((30, 30), (status.Weights.Beams[0].AzimuthToDeg, status.Weights.Beams[1].AzimuthFromDeg));
    }

    [Fact]
    public async Task A_failed_element_is_out_of_the_weights_when_the_update_returns()
    {
        var stepped = NewCell(beams: 2);
        stepped.Hardware = new() { PhaseBits = 5, GainStepDb = 1, GainRangeDb = 30 };
        stepped.Optimization.HoldTime = new() { Seconds = 3600 };
        var (cell, before) = await bench.CreateServingAsync(20, stepped);
        await bench.ChangeAsync(cell, new() { Hardware = new() { FailedElements = { 7 } } });

        foreach (var weights in new[] { await bench.GetAsync(cell), (await bench.SettledAsync(cell)).Weights })
        {
            Assert.True(weights.Revision > before.Revision);
            Assert.Equal(RevisionReason.Hardware, weights.Reason);
            Assert.All(weights.Beams, beam => Assert.Equal((0, 0, -1), (beam.Re[7], beam.Im[7], beam.GainCodes[7])));
            var lit = weights.Beams.MaxBy(beam => GainShare(beam, 20))!;
            var amplitude = double.Exp10(-lit.GainCodes[3] / 20.0) / Math.Sqrt(48);
            Assert.Equal(amplitude * double.CosPi(lit.PhaseCodes[3] / 16.0), lit.Re[3], 12);
        }
    }

    [Fact]
    public async Task A_new_carrier_gives_new_weights_when_spacing_is_in_metres()
    {
        var metric = NewCell();
        metric.Array = new() { HorizontalSpacingM = 0.149896229, VerticalSpacingM = 0.149896229 };
        var (cell, before) = await bench.CreateServingAsync(20, metric);
        await bench.ChangeAsync(cell, new() { FrequencyMhz = 1000 });
        var after = (await bench.SettledAsync(cell)).Weights;

        // Only at 1,000 MHz is that spacing the half wavelength that GainShare takes.
        Assert.True(GainShare(before.Beams[0], 20) < 0.2);
        Assert.True(GainShare(after.Beams[0], 20) > 0.7);
        Assert.Equal(before.Revision + 1, after.Revision);
    }

    [Fact]
    public async Task Another_shape_of_array_gets_weights_of_that_shape()
    {
        var (cell, _) = await bench.CreateServingAsync(20);
        await bench.ChangeAsync(cell, new() { Array = new() { Ring = new() { Count = 16 } }, BeamCount = 3 });

        Assert.Equal([16, 16, 16], (await bench.GetAsync(cell)).Beams.Select(beam => beam.Re.Count));
        Assert.Equal(WeightsMode.Optimized, (await bench.SettledAsync(cell)).Weights.Mode);
    }

    [Fact]
    public async Task Revisions_go_on_rising_over_delete_and_create_and_nothing_else_is_left()
    {
        var cell = await bench.CreateAsync();
        await bench.SendAsync(Crowd(cell, 20), "log", 1);
        var before = (await bench.SettledAsync(cell)).Weights;
        using var watch = bench.Weights.WatchWeights(new() { CellIds = { cell.CellId } });
        await NextAsync(watch.ResponseStream);

        await bench.Cells.DeleteCellAsync(new() { CellId = cell.CellId });
        Assert.Equal(cell.CellId, (await NextAsync(watch.ResponseStream)).DeletedCellId);
        await RefusalAsync(StatusCode.NotFound, () => bench.GetAsync(cell));

        cell.Etag = "";
        await bench.CreateAsync(cell);
        var reborn = (await NextAsync(watch.ResponseStream)).Weights;
        Assert.True(reborn.Revision > before.Revision);
        Assert.Equal((WeightsMode.Idle, 0), (reborn.Mode, (await bench.StatusAsync(cell)).Users));
        await RefusalAsync(StatusCode.NotFound, () => bench.GetAsync(cell, before.Revision));
        Assert.Equal(60, (await bench.SendAsync(Crowd(cell, 20), "log", 1)).AcceptedCount);
    }
}
