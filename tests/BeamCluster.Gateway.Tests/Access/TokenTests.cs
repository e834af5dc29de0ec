using System.Text;
using BeamCluster.Cluster;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using static BeamCluster.Gateway.Tests.CellBench;

namespace BeamCluster.Gateway.Tests;

public sealed class TokenTests(LockedServer locked) : IClassFixture<LockedServer>
{
    [Fact]
    public async Task A_client_learns_who_it_is()
    {
        var token = await locked.NewTokenAsync(V1.Role.Controller, "b", "a");

        var known = await new V1.AccessService.AccessServiceClient(locked.With(token.Secret)).GetCallerAsync(new());
        var stranger = await new V1.AccessService.AccessServiceClient(locked.With("bc_wrong")).GetCallerAsync(new());

        Assert.Equal(new() { TokenRequired = true, Name = token.Token.Name, Roles = { V1.Role.Controller }, CellIds = { "a", "b" } }, known);
        Assert.Equal(new() { TokenRequired = true }, stranger);
    }

    [Fact]
    public async Task A_secret_is_neither_stored_nor_logged_nor_listed()
    {
        var token = await locked.NewTokenAsync(V1.Role.Viewer);
        await RefusalAsync(StatusCode.PermissionDenied, async () => await new V1.AccessService.AccessServiceClient(locked.With(token.Secret)).ListTokensAsync(new()));

        var stored = await locked.Server.Services.GetRequiredService<IStore>().ExportAsync().Select(entry => Encoding.Latin1.GetString(entry.Data)).ToListAsync();
        var listed = await new V1.AccessService.AccessServiceClient(locked.Admin).ListTokensAsync(new());

        Assert.All([string.Concat(stored), locked.Server.Log.ToString(), listed.ToString()], text =>
        {
            Assert.Contains(token.Token.Name, text);
            Assert.DoesNotContain(token.Secret[3..], text);
        });
    }

    [Fact]
    public async Task Revoking_a_token_in_the_store_ends_its_open_stream_and_its_later_calls()
    {
        var (cell, token) = (await CreateAsync(NewCell()), await locked.NewTokenAsync(V1.Role.Controller));
        var weights = new V1.WeightsService.WeightsServiceClient(locked.With(token.Secret));
        using var watch = weights.WatchWeights(new() { CellIds = { cell.CellId } });
        await NextAsync(watch.ResponseStream);

        // As another server of a cluster would.
        await locked.Server.Services.GetRequiredService<TokenBook>().RevokeAsync(token.Token.Name, default);

        Assert.Equal("The token was revoked.", await RefusalAsync(StatusCode.Unauthenticated, () => NextAsync(watch.ResponseStream, _ => false)));
        await RefusalAsync(StatusCode.Unauthenticated, async () => await weights.GetWeightsAsync(new() { CellId = cell.CellId }));
    }

    [Fact]
    public async Task A_token_for_one_cell_neither_sees_nor_changes_another()
    {
        var (own, other) = (await CreateAsync(NewCell()), await CreateAsync(NewCell()));
        var limited = locked.With((await locked.NewTokenAsync(V1.Role.Admin, own.CellId)).Secret);
        var (cells, weights, demand) = (new V1.CellService.CellServiceClient(limited), new V1.WeightsService.WeightsServiceClient(limited), new V1.DemandService.DemandServiceClient(limited));
        var (id, unnamed) = (other.CellId, ReportAt(other, 0));
        unnamed.CellId = "";
        using var control = weights.ControlWeights();
        await control.RequestStream.WriteAsync(new() { ControllerId = "c", CellId = id });

        Func<Task>[] calls =
        [
            async () => await cells.GetCellAsync(new() { CellId = id }),
            async () => await cells.GetCellStatusAsync(new() { CellId = id }),
            async () => await cells.UpdateCellAsync(new() { Cell = new() { CellId = id, TiltDeg = 3 } }),
            async () => await cells.BatchUpdateCellsAsync(new() { Cells = { new V1.Cell { CellId = id, TiltDeg = 3 } } }),
            async () => await cells.DeleteCellAsync(new() { CellId = id }),
            async () => await demand.SetHotspotsAsync(new() { CellId = id }),
            async () => await weights.GetWeightsAsync(new() { CellId = id }),
            async () => await weights.ListRevisionsAsync(new() { CellId = id }),
            async () => await weights.PinWeightsAsync(new() { CellId = id }),
            async () => await weights.UnpinWeightsAsync(new() { CellId = id }),
            async () => await new V1.PlanningService.PlanningServiceClient(limited).GetPatternCutsAsync(new() { CellId = id }),
            () => NextAsync(weights.WatchWeights(new() { CellIds = { id } }).ResponseStream),
            () => NextAsync(control.ResponseStream),
        ];
        foreach (var call in calls)
            await RefusalAsync(StatusCode.PermissionDenied, call);

        var sent = (await demand.SendReportsAsync(new() { Batch = new() { Reports = { ReportAt(own, 0), ReportAt(other, 0), unnamed } } })).Acknowledgement;
        Assert.Equal((1, V1.SkipReason.NotPermitted, 2), (sent.AcceptedCount, sent.Skipped.Single().Reason, sent.Skipped.Single().Count));
        Assert.Equal(own.CellId, (await cells.ListCellsAsync(new())).Cells.Single().CellId);
    }

    [Fact]
    public async Task Viewers_are_not_shown_small_hotspots()
    {
        var cell = NewCell();
        cell.Demand = new() { MinVisibleUsers = 5 };
        await CreateAsync(cell);
        await new V1.DemandService.DemandServiceClient(locked.Admin).SendReportsAsync(new() { Batch = new() { Reports = { Crowd(cell, -30), ReportAt(cell, 40, ueId: "alone") } } });
        var planner = new V1.CellService.CellServiceClient(locked.With((await locked.NewTokenAsync(V1.Role.Planner)).Secret));
        var viewer = new V1.CellService.CellServiceClient(locked.With((await locked.NewTokenAsync(V1.Role.Viewer)).Secret));
        var onMap = new V1.ListCellsRequest { View = V1.CellView.Hotspots, IdContains = cell.CellId };
        await Wait.UntilAsync(async () => (await planner.ListCellsAsync(onMap)).Summaries[0].Hotspots.Any(hotspot => hotspot.Users < 5));

        var status = (await viewer.GetCellStatusAsync(new() { CellId = cell.CellId })).Status;

        Assert.True(status.HiddenHotspotCount > 0);
        Assert.All(status.Hotspots, shown => Assert.True(shown.Ground.Users >= 5));
        Assert.All((await viewer.ListCellsAsync(onMap)).Summaries[0].Hotspots, shown => Assert.True(shown.Users >= 5));
    }

    private async Task<V1.Cell> CreateAsync(V1.Cell cell) => (await new V1.CellService.CellServiceClient(locked.Admin).UpdateCellAsync(new() { Cell = cell })).Cell;
}
