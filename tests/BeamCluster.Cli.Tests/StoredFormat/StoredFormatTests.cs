using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using BeamCluster.Cluster;
using BeamCluster.Gateway;
using Microsoft.Extensions.DependencyInjection;

namespace BeamCluster.Cli.Tests;

/// <summary>What a release has stored must open whole in every later one. The script <c>record</c> made each folder.</summary>
public sealed class StoredFormatTests
{
    public static TheoryData<int> Formats => [.. Enumerable.Range(1, StoreFormat.Version)];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_data_folder_opens_whole(int format)
    {
        using var data = new TempFolder();
        File.Copy(PathOf(format, SqliteStore.FileName), data.PathOf(SqliteStore.FileName));
        await using var server = await TestServer.StartAsync(s => s with { Data = data.Path });
        await CheckAsync(server, format);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_backup_opens_whole_on_PostgreSQL(int format)
    {
        await using var postgres = await TestPostgres.StartAsync();
        (await CliRun.OfAsync("restore", PathOf(format, "cells.backup"), "--postgres", postgres.ConnectionString)).Succeeded();
        await using var server = await TestServer.StartAsync(s => s with { Postgres = postgres.ConnectionString, ProbeTimeoutSeconds = 30 });
        await CheckAsync(server, format);
    }

    [Fact]
    public void Released_steps_of_the_PostgreSQL_schema_are_never_edited() =>
        Assert.Equal(["53c78bda7b3b8f7c"], PostgresSchema.Steps.Select(step => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(step)))[..16]));

    private static string PathOf(int format, string name) => Repository.PathOf($"tests/BeamCluster.Cli.Tests/StoredFormat/Fixtures/format-{format}/{name}");

    private static async Task CheckAsync(TestServer server, int format)
    {
        foreach (var answer in File.ReadLines(PathOf(format, "answers.txt")).Select(line => line.Split(' ', 2)))
            AssertHolds(JsonElement.Parse(answer[1]), await server.Http.GetFromJsonAsync<JsonElement>(answer[0]), answer[0]);

        var cells = new V1.CellService.CellServiceClient(server.Channel);
        async Task<V1.CellStatus> StatusAsync(string cellId) => (await cells.GetCellStatusAsync(new() { CellId = cellId })).Status;
        var reported = await StatusAsync("reported");
        Assert.Equal((2, 4, V1.SkipReason.TooFar), (reported.AcceptedReportCount, reported.Users, reported.Skipped.Single().Reason));
        Assert.Equal(DateTimeOffset.Parse("2025-06-01T12:00:05Z", null), reported.NewestReportTime.ToDateTimeOffset());
        Assert.Equal([(9.998, 3), (10.001, 1)], reported.Hotspots.Select(hotspot => (Math.Round(hotspot.Ground.Longitude, 4), hotspot.Ground.Users)));
        Assert.Equal(new() { Latitude = 0.003, Longitude = 10.011, Users = 12, RadiusM = 20 }, (await StatusAsync("given")).Hotspots.Single().Ground);
        Assert.True((await StatusAsync("pinned")).Controllers.Single().AppliedRevision > 0);

        // The source is remembered, and so is the phone: its new report replaces its old one.
        var demand = new V1.DemandService.DemandServiceClient(server.Channel);
        var phone = new V1.Report { CellId = "reported", UeId = "phone", Latitude = 0.003, Longitude = 10, Time = reported.NewestReportTime };
        Assert.Equal(1, (await demand.SendReportsAsync(new() { Batch = new() { Source = "log", Sequence = 7, Reports = { phone } } })).Acknowledgement.DuplicateCount);
        await demand.SendReportsAsync(new() { Batch = new() { Source = "log", Sequence = 8, Reports = { phone } } });
        Assert.True(await StatusAsync("reported") is { AcceptedReportCount: 3, Users: 4 });

        var weights = new V1.WeightsService.WeightsServiceClient(server.Channel);
        await cells.UpdateCellAsync(new() { Cell = new() { CellId = "deleted", Latitude = 0, Longitude = 11, AzimuthDeg = 0 } });
        Assert.True((await weights.GetWeightsAsync(new() { CellId = "deleted" })).Weights.Revision > 1);

        var plans = new V1.PlanningService.PlanningServiceClient(server.Channel);
        var beforePlan = (await weights.GetWeightsAsync(new() { CellId = "pinned", Revision = 2 })).Weights;
        await plans.UndoPlanAsync(new() { PlanId = (await plans.ListPlansAsync(new())).Jobs.Single().PlanId });
        var undone = await Wait.ForAsync(() => StatusAsync("pinned"), status => status.Weights.Reason == V1.RevisionReason.PlanUndone);
        Assert.Equal((V1.WeightsMode.Pinned, beforePlan.Beams), (undone.Weights.Mode, undone.Weights.Beams));

        var tokens = await server.Services.GetRequiredService<TokenBook>().ReadAsync(0, default);
        Assert.Equal(File.ReadAllText(PathOf(format, "token.sha256")).Trim(), tokens!.Value.Tokens.Single().Sha256);
        Assert.Equal("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", TokenBook.HashOf("abc"));
    }

    /// <summary>A later release may add fields, and nothing else.</summary>
    private static void AssertHolds(JsonElement recorded, JsonElement actual, string path)
    {
        if (recorded.ValueKind == JsonValueKind.Object)
        {
            foreach (var field in recorded.EnumerateObject())
                AssertHolds(field.Value, actual.TryGetProperty(field.Name, out var value) ? value : JsonElement.Parse("null"), $"{path}.{field.Name}");
        }
        else if (recorded.ValueKind == JsonValueKind.Array && actual.ValueKind == JsonValueKind.Array && recorded.GetArrayLength() == actual.GetArrayLength())
        {
            for (var i = 0; i < recorded.GetArrayLength(); i++)
                AssertHolds(recorded[i], actual[i], $"{path}[{i}]");
        }
        else
        {
            Assert.True(JsonElement.DeepEquals(recorded, actual), $"{path} was {recorded}, and is now {actual}.");
        }
    }
}
