using BeamCluster.V1;
using Grpc.Core;
using static BeamCluster.Gateway.Tests.CellBench;

namespace BeamCluster.Gateway.Tests;

public sealed class CellAccessTests(LockedServer locked) : IClassFixture<LockedServer>
{
    private readonly CellBench admin = new(locked.Admin);

    [Fact]
    public async Task Small_hotspots_are_hidden_from_viewers_only()
    {
        var guarded = NewCell();
        guarded.Demand = new() { MinVisibleUsers = 5 };
        var cell = await admin.CreateAsync(guarded);
        await admin.SendAsync([.. Crowd(cell, 30), ReportAt(cell, -40)]);
        Assert.Equal(2, (await admin.SettledAsync(cell)).Hotspots.Count);

        var viewer = await AsAsync(Role.Viewer);
        var status = await viewer.StatusAsync(cell);
        Assert.Equal((60, 1), (Assert.Single(status.Hotspots).Ground.Users, status.HiddenHotspotCount));
        var listed = await viewer.Cells.ListCellsAsync(new() { View = CellView.Hotspots, IdContains = cell.CellId });
        Assert.Equal(60, Assert.Single(listed.Summaries[0].Hotspots).Users);
        Assert.Equal(2, (await (await AsAsync(Role.Planner)).StatusAsync(cell)).Hotspots.Count);
    }

    [Fact]
    public async Task A_token_for_some_cells_reaches_no_others()
    {
        var (other, own) = (await admin.CreateAsync(), await admin.CreateAsync());
        var limited = await AsAsync(Role.Admin, own.CellId);
        var unnamed = ReportAt(other, 0);
        unnamed.CellId = "";
        var acknowledgement = await limited.SendAsync([ReportAt(own, 0), ReportAt(other, 0), unnamed]);
        Assert.Equal((1, SkipReason.NotPermitted, 2),
            (acknowledgement.AcceptedCount, acknowledgement.Skipped.Single().Reason, acknowledgement.Skipped.Single().Count));
        Assert.Empty((await admin.StatusAsync(other)).Skipped);

        Assert.Equal(own, Assert.Single((await limited.Cells.ListCellsAsync(new())).Cells));
        using var all = limited.Weights.WatchWeights(new() { KnownRevisions = { [other.CellId] = 0 } });
        Assert.Equal(own.CellId, (await NextAsync(all.ResponseStream)).Weights.CellId);
        using var named = limited.Weights.WatchWeights(new() { CellIds = { other.CellId } });
        using var controller = limited.Weights.ControlWeights();
        await controller.RequestStream.WriteAsync(new() { ControllerId = "c", CellId = other.CellId });
        Func<Task>[] calls =
        [
            () => NextAsync(named.ResponseStream), () => NextAsync(controller.ResponseStream), () => limited.GetAsync(other), () =>
                limited.StatusAsync(other),
            () => limited.ChangeAsync(other, new() { TiltDeg = 1 }),
            async () => await limited.Cells.DeleteCellAsync(new() { CellId = other.CellId }),
            async () => await limited.Weights.PinWeightsAsync(new() { CellId = other.CellId }),
            async () => await limited.Weights.ListRevisionsAsync(new() { CellId = other.CellId }),
            async () => await limited.Demand.SetHotspotsAsync(new() { CellId = other.CellId }),
        ];
        foreach (var call in calls)
            await RefusalAsync(StatusCode.PermissionDenied, call);
    }

    private async Task<CellBench> AsAsync(Role role, params string[] cellIds) =>
        new(locked.With((await locked.NewTokenAsync(role, cellIds)).Secret));
}
