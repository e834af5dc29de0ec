using System.Net;
using Grpc.Core;
using static BeamCluster.Gateway.Tests.CellBench;

namespace BeamCluster.Gateway.Tests;

public sealed class CallLimitTests
{
    [Fact]
    public void A_second_of_calls_may_come_at_once_and_is_earned_back()
    {
        var clock = new StoppedClock();
        var pass = new Pass(Caller.Trusted, new() { MaxCallsPerSecond = 10 }, clock);
        int Admitted() => Enumerable.Range(0, 100).Count(_ => pass.TryEnter() is null);

        Assert.Equal(10, Admitted());
        Assert.Contains("limit of 10 a second", pass.TryEnter());
        clock.Seconds += 0.5;
        Assert.Equal(5, Admitted());
        clock.Seconds += 3600;
        Assert.Equal(10, Admitted());
    }

    [Fact]
    public async Task One_token_at_its_limit_holds_up_no_other()
    {
        await using var locked = new LockedServer { Settings = usual => usual with { MaxOpenCalls = 3 } };
        await locked.InitializeAsync();
        var secret = (await locked.NewTokenAsync(V1.Role.Viewer)).Secret;
        var watches = Enumerable.Range(0, 3).Select(_ => new V1.WeightsService.WeightsServiceClient(locked.With(secret)).WatchWeights(new())).ToList();
        await Task.WhenAll(watches.Select(watch => watch.ResponseHeadersAsync));
        locked.Server.Http.DefaultRequestHeaders.Authorization = new("Bearer", secret);
        async Task<HttpStatusCode> ListAsync() => (await locked.Server.Http.GetAsync("/v1/cells")).StatusCode;

        var message = await RefusalAsync(StatusCode.ResourceExhausted, async () => await new V1.CellService.CellServiceClient(locked.With(secret)).ListCellsAsync(new()));
        Assert.Equal("Open calls exceed the limit of 3 (--max-open-calls).", message);
        Assert.Equal(HttpStatusCode.TooManyRequests, await ListAsync());
        await new V1.CellService.CellServiceClient(locked.Admin).ListCellsAsync(new());

        watches.ForEach(watch => watch.Dispose());
        await Wait.UntilAsync(async () => await ListAsync() == HttpStatusCode.OK);
    }

    private sealed class StoppedClock : TimeProvider
    {
        public double Seconds { get; set; }

        public override long GetTimestamp() => (long)(Seconds * TimestampFrequency);
    }
}
