using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Grpc.Core;

namespace BeamCluster.Cli.Tests;

public sealed class ServeTests
{
    [Fact]
    public async Task Flags_override_the_environment_which_overrides_the_file_and_SIGTERM_ends_open_streams()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a Unix signal.");
        using var folder = new TempFolder();
        await File.WriteAllTextAsync(
            folder.PathOf("settings.json"), """{ "BeamCluster": { "Listen": "nowhere", "SolverThreads": 2, "AllowedHosts": ["beams.example"] } }""");
        await using var server = new ServerProcess("--config", folder.PathOf("settings.json"))
        {
            Environment = { ["BeamCluster__Listen"] = "nowhere", ["BeamCluster__SolverThreads"] = "3" },
        };
        await server.RestartAsync();
        using var http = Loopback.Http(server.Address);
        http.DefaultRequestHeaders.Host = "beams.example";

        Assert.Equal(3, (await http.GetFromJsonAsync<JsonElement>("/v1/cluster")).GetProperty("silos")[0].GetProperty("solverThreads").GetInt32());
        (await http.PostAsJsonAsync("/v1/tokens", new { name = "logged", roles = new[] { "ROLE_VIEWER" } })).EnsureSuccessStatusCode();
        using var watch = new V1.WeightsService.WeightsServiceClient(server.Channel).WatchWeights(new());
        await watch.ResponseHeadersAsync;

        Assert.Equal(0, await server.StopAsync());
        Assert.Equal(StatusCode.Unavailable, (await Assert.ThrowsAsync<RpcException>(() => watch.ResponseStream.MoveNext())).StatusCode);
        var entry = JsonElement.Parse(server.Child.Errors.Split('\n').Single(line => line.Contains("logged", StringComparison.Ordinal)));
        Assert.Equal("logged", entry.GetProperty("State").GetProperty("TokenName").GetString());
    }

    [Fact]
    public async Task An_operators_mistakes_are_told_without_a_stack_trace()
    {
        await using var server = await TestServer.StartAsync();
        using var folder = new TempFolder();
        (string[] Flags, int Status, string Message)[] mistakes =
        [
            (["--listen", server.Address.Authority, "--data", folder.Path], 1, "Give another --listen"),
            (["--listen", "127.0.0.1:0", "--data", server.Settings.Data], 1, "in use by another process"),
            (["--postgres", "just words"], 2, "--postgres is not understood"),
            (["--postgres", "Host=db", "--data", "x"], 2, "both name a store"),
            (["--config", folder.PathOf("absent.json")], 2, "absent.json"),
        ];

        foreach (var (flags, status, message) in mistakes)
        {
            var run = await CliRun.OfAsync(["serve", .. flags]);
            Assert.Contains(message, run.Error);
            Assert.DoesNotContain("   at ", run.Error);
            Assert.Equal(status, run.ExitStatus);
        }
    }

    [Fact]
    public async Task Input_past_the_limits_is_refused_under_a_memory_cap()
    {
        await using var server = new ServerProcess { Environment = { ["DOTNET_GCHeapHardLimit"] = $"{256 << 20:X}" } };
        await server.RestartAsync();
        var demand = new V1.DemandService.DemandServiceClient(server.Channel);
        async Task<Status> RefusalOfAsync(V1.SendReportsRequest request) =>
            (await Assert.ThrowsAsync<RpcException>(async () => await demand.SendReportsAsync(request))).Status;
        static V1.SendReportsRequest Batch(int count, V1.Report report) => new() { Batch = new() { Reports = { Enumerable.Repeat(report, count) } } };
        var usual = new V1.Report { Latitude = 1, Longitude = 1, UeId = new('u', 80) };

        Assert.Contains("must have at most 10000", (await RefusalOfAsync(Batch(10_001, usual))).Detail);
        Assert.Equal(StatusCode.ResourceExhausted, (await RefusalOfAsync(Batch(200_000, usual))).StatusCode);

        // Parsed, these 16 MB would be 600.
        Assert.Equal(StatusCode.ResourceExhausted, (await RefusalOfAsync(Batch(8_000_000, new()))).StatusCode);

        var compressed = demand.SendReportsAsync(Batch(1, usual), [new("grpc-internal-encoding-request", "gzip")]);
        Assert.Equal(StatusCode.Unimplemented, (await Assert.ThrowsAsync<RpcException>(() => compressed.ResponseAsync)).StatusCode);

        // Each is within the limit of size, and together they are twice the cap.
        var large = Batch(130_000, usual);
        var refusals = await Task.WhenAll(Enumerable.Range(0, 40).Select(_ => RefusalOfAsync(large)));
        Assert.All(refusals, refusal => Assert.Matches("must have at most 10000|Requests in progress exceed the limit", refusal.Detail));

        using var http = Loopback.Http(server.Address);
        http.DefaultRequestHeaders.ExpectContinue = true;
        using var json = await http.PostAsync("/v1/reports", new StringContent(new(' ', 17 << 20), null, "application/json"));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, json.StatusCode);
        using var many = await http.PostAsync("/v1/reports", new StringContent($$"""{"reports":[{{string.Concat(Enumerable.Repeat("{},", 5_000_000))}}{}]}""", null, "application/json"));
        Assert.Contains("limit of", await many.Content.ReadAsStringAsync());

        Assert.Equal(1, (await demand.SendReportsAsync(Batch(1, usual))).Acknowledgement.BatchCount);
        Assert.DoesNotContain("OutOfMemory", server.Child.Errors);
    }
}
