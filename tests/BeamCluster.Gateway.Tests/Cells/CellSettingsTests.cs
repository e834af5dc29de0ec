using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using BeamCluster.V1;
using Grpc.Core;
using static BeamCluster.Gateway.Tests.CellBench;

namespace BeamCluster.Gateway.Tests;

[Collection<OnSharedServer>]
public sealed class CellSettingsTests(SharedServer shared)
{
    private readonly CellBench bench = shared.Bench;

    [Fact]
    public async Task A_batch_with_a_bad_cell_changes_nothing_and_names_every_fault()
    {
        Cell[] cells = [NewCell(), NewCell(), NewCell(), NewCell()];
        cells[1].Latitude = 91;
        cells[2].ClearAzimuthDeg();
        cells[3].CellId = cells[0].CellId;
        var failure = await Assert.ThrowsAsync<RpcException>(
            async () => await bench.Cells.BatchUpdateCellsAsync(new() { Cells = { cells } }));

        Assert.Equal(StatusCode.InvalidArgument, failure.StatusCode);
        Assert.StartsWith("cells[1].latitude is 91, but must be from -90 to 90;", failure.Status.Detail, StringComparison.Ordinal);
        var fields = failure.GetRpcStatus()!.GetDetail<Google.Rpc.BadRequest>().FieldViolations.Select(violation => violation.Field);
        Assert.Equal(["cells[1].latitude", "cells[2].azimuth_deg", "cells[3].cell_id"], fields);
        await RefusalAsync(StatusCode.NotFound, () => bench.GetAsync(cells[0]));
    }

    [Fact]
    public async Task Importing_again_keeps_other_settings_and_leaves_unchanged_cells_alone()
    {
        var (same, turned, added) = (await bench.CreateAsync(), await bench.CreateAsync(), NewCell());
        Cell Row(Cell cell, double azimuthDeg) => new()
        {
            CellId = cell.CellId,
            Latitude = cell.Latitude,
            Longitude = cell.Longitude,
            AzimuthDeg = azimuthDeg,
        };
        var import = new BatchUpdateCellsRequest { Cells = { Row(same, 0), Row(turned, 90), Row(added, 0) }, ValidateOnly = true };
        var counts = new BatchUpdateCellsResponse { CreatedCount = 1, UpdatedCount = 1, UnchangedCount = 1 };

        Assert.Equal(counts, await bench.Cells.BatchUpdateCellsAsync(import));
        Assert.Equal(turned, await ReadAsync(turned));
        import.ValidateOnly = false;
        Assert.Equal(counts, await bench.Cells.BatchUpdateCellsAsync(import));

        Assert.Equal((same, 1), (await ReadAsync(same), (await bench.GetAsync(same)).Revision));
        var after = await ReadAsync(turned);
        Assert.Equal((90, turned.Optimization, 2), (after.AzimuthDeg, after.Optimization, (await bench.GetAsync(turned)).Revision));
        Assert.Equal((30, 2, 12), ((after = await ReadAsync(added)).HeightM, after.BeamCount, after.Array.Columns));
    }

    [Fact]
    public async Task Of_updates_with_one_etag_exactly_one_succeeds()
    {
        var cell = await bench.CreateAsync();
        var updates = Enumerable.Range(1, 8).Select(tilt => bench.ChangeAsync(cell, new() { TiltDeg = tilt, Etag = cell.Etag })).ToList();
        await Task.WhenAll(updates).ContinueWith(_ => { }, TaskScheduler.Default);

        Assert.Equal((await Assert.Single(updates, update => update.IsCompletedSuccessfully)).Cell, await ReadAsync(cell));
        Assert.Equal(7, updates.Count(update => update.Exception?.InnerException is RpcException { StatusCode: StatusCode.Aborted }));
        await RefusalAsync(
            StatusCode.Aborted, async () => await bench.Cells.DeleteCellAsync(new() { CellId = cell.CellId, Etag = cell.Etag }));
    }

    [Fact]
    public async Task Pages_cover_every_match_once_in_each_view()
    {
        Cell[] cells = [.. Enumerable.Range(0, 70)
            .Select(i => new Cell { CellId = $"Paged-{i:00}", Latitude = -40, Longitude = i < 35 ? 179.9 : -179.9, AzimuthDeg = i })];
        await bench.Cells.BatchUpdateCellsAsync(new() { Cells = { cells } });
        await bench.Demand.SetHotspotsAsync(
            new() { CellId = "Paged-00", Hotspots = { new GroundHotspot { Latitude = -39.996, Longitude = 179.9, Users = 12 } } });
        await bench.SettledAsync(cells[0]);

        List<string> listed = [];
        var request = new ListCellsRequest { PageSize = 30, IdContains = "paged-" };
        do
        {
            var page = await bench.Cells.ListCellsAsync(request);
            listed.AddRange(page.Cells.Select(cell => cell.CellId));
            Assert.Equal(70, page.TotalSize);
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);
        Assert.Equal(cells.Select(cell => cell.CellId), listed);

        var area = new Area { SouthDeg = -41, NorthDeg = -39, WestDeg = 179, EastDeg = -179.95 };
        var summaries = (await bench.Cells.ListCellsAsync(new() { View = CellView.Hotspots, Area = area })).Summaries;
        Assert.Equal(listed[..35], summaries.Select(summary => summary.CellId));
        Assert.Equal((2, WeightsMode.Optimized, 12, 12),
            (summaries[0].Revision, summaries[0].Mode, summaries[0].Users, Assert.Single(summaries[0].Hotspots).Users));
        await RefusalAsync(StatusCode.InvalidArgument, async () => await bench.Cells.ListCellsAsync(new() { PageToken = "not a token!" }));
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("<b>Gare/Nord</b> 50% é?#")]
    [InlineData("a%2Fb:watch")]
    public async Task JSON_routes_take_any_cell_id(string cellId)
    {
        var path = $"/v1/cells/{Uri.EscapeDataString(cellId)}";
        var created = await CallAsync(HttpMethod.Patch, path, """{"latitude": -50, "longitude": 10, "azimuthDeg": 0, "tiltDeg": 3}""");
        Assert.Equal(cellId, (string?)created["cell"]!["cellId"]);

        var reset = await CallAsync(
            HttpMethod.Patch, $"{path}?updateMask=tiltDeg,hardware.phaseBits", """{"hardware": {"phaseBits": 4}}""");
        Assert.Equal((6, 4), ((int)reset["cell"]!["tiltDeg"]!, (int)reset["cell"]!["hardware"]!["phaseBits"]!));
        var report = new JsonObject { ["cellId"] = cellId, ["latitude"] = -49.996, ["longitude"] = 10 };
        var sent = await CallAsync(HttpMethod.Post, "/v1/reports", new JsonObject { ["reports"] = new JsonArray(report) }.ToJsonString());
        Assert.Equal(1, (int)sent["acknowledgement"]!["acceptedCount"]!);
        Assert.Equal(48, (await CallAsync(HttpMethod.Get, $"{path}/weights"))["weights"]!["beams"]![0]!["re"]!.AsArray().Count);

        await CallAsync(HttpMethod.Delete, path);
        await CallAsync(HttpMethod.Get, $"{path}/status", expected: HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task A_whole_panels_pattern_as_an_element_draws_a_warning()
    {
        var cell = NewCell();
        cell.Array = new() { ElementPattern = new() { Standard = StandardPattern.PassiveSector } };
        Assert.Contains(
            "whole panel", Assert.Single((await bench.Cells.UpdateCellAsync(new() { Cell = cell })).Warnings), StringComparison.Ordinal);
    }

    private async Task<Cell> ReadAsync(Cell cell) => (await bench.Cells.GetCellAsync(new() { CellId = cell.CellId })).Cell;

    private async Task<JsonNode> CallAsync(HttpMethod method, string path, string? body = null, HttpStatusCode expected = HttpStatusCode.OK)
    {
        using var request = new HttpRequestMessage(method, path)
        {
            Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json"),
        };
        using var response = await shared.Server.Http.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(response.StatusCode == expected, $"{method} {path}: {response.StatusCode} {text}");
        return JsonNode.Parse(text)!;
    }
}
