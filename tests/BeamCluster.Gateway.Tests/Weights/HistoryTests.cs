using BeamCluster.V1;
using Grpc.Core;
using static BeamCluster.Gateway.Tests.CellBench;

namespace BeamCluster.Gateway.Tests;

[Collection<OnSharedServer>]
public sealed class HistoryTests(SharedServer shared)
{
    private readonly CellBench bench = shared.Bench;

    [Fact]
    public async Task An_earlier_revision_is_pinned_as_a_new_one_until_it_is_unpinned()
    {
        var (cell, early) = await bench.CreateServingAsync(30);
        await bench.SendAsync(Crowd(cell, -30));
        await bench.SettledAsync(cell);
        var pinned = (await bench.Weights.PinWeightsAsync(new() { CellId = cell.CellId, Revision = early.Revision, Note = "Match day." }))
            .Weights;
        Assert.Equal((4, early.Beams, WeightsMode.Pinned), (pinned.Revision, pinned.Beams, pinned.Mode));
        Assert.True(pinned.UtilityBpsHz < pinned.PreviousUtilityBpsHz);

        await bench.SendAsync(Crowd(cell, 0));
        await bench.ChangeAsync(cell, new() { PowerDbm = 43, FrequencyMhz = 2100 });
        Assert.Equal(pinned, (await bench.SettledAsync(cell)).Weights);

        await bench.Weights.UnpinWeightsAsync(new() { CellId = cell.CellId });
        Assert.True(GainShare((await bench.SettledAsync(cell)).Weights.Beams[0], 0) > 0.7);
        var history = (await bench.Weights.ListRevisionsAsync(new() { CellId = cell.CellId })).Revisions;
        Assert.Equal(
            [RevisionReason.Unpinned, RevisionReason.Unpinned, RevisionReason.Pinned, RevisionReason.Demand, RevisionReason.Demand,
                RevisionReason.Created],
            history.Select(weights => weights.Reason));
        Assert.Equal("The weights of revision 2. Match day.", history[2].Note);
        Assert.Equal(early, await bench.GetAsync(cell, early.Revision));
    }

    [Fact]
    public async Task A_change_of_hardware_releases_the_pin_and_says_so()
    {
        var (cell, before) = await bench.CreateServingAsync(30);
        await bench.Weights.PinWeightsAsync(new() { CellId = cell.CellId });
        var response = await bench.ChangeAsync(cell, new() { Hardware = new() { FailedElements = { 3 } } });

        Assert.Contains("pin was released", Assert.Single(response.Warnings), StringComparison.Ordinal);
        Assert.Contains("pin was released", (await bench.GetAsync(cell, before.Revision + 2)).Note, StringComparison.Ordinal);
        Assert.Equal(WeightsMode.Optimized, (await bench.GetAsync(cell)).Mode);
        var refusal = await RefusalAsync(StatusCode.FailedPrecondition, async () => await bench.Weights.PinWeightsAsync(
            new() { CellId = cell.CellId, Revision = before.Revision }));
        Assert.Contains("at antenna 3, but that element has failed", refusal, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(48, 0.1443, 0, null)]
    [InlineData(48, 0, -0.1, null)]
    [InlineData(48, 0.1444, 0, "the limit is 1/48")]
    [InlineData(48, double.NaN, 0, "beams[0].re[0] is NaN")]
    [InlineData(48, 0.1, 0.01, "one of the hardware's 4 steps")]
    [InlineData(47, 0.1, 0, "the cell has 1 beams of 48 antennas")]
    public async Task Given_weights_are_pinned_only_if_the_radio_can_take_them(int count, double re, double im, string? rule)
    {
        var coarse = NewCell();
        coarse.Hardware = new() { PhaseBits = 2 };
        var cell = await bench.CreateAsync(coarse);
        var beam = new Beam { Re = { Enumerable.Repeat(re, count) }, Im = { Enumerable.Repeat(im, count) } };
        var pinning = bench.Weights.PinWeightsAsync(new() { CellId = cell.CellId, Beams = { beam } }).ResponseAsync;

        if (rule is null)
            Assert.Equal((beam.Re, im < 0 ? 3 : 0), ((await pinning).Weights.Beams[0].Re, (await pinning).Weights.Beams[0].PhaseCodes[0]));
        else
            Assert.Contains(rule, await RefusalAsync(StatusCode.InvalidArgument, () => pinning), StringComparison.Ordinal);
    }

    [Fact]
    public async Task History_keeps_the_newest_64_in_pages()
    {
        var cell = await bench.CreateAsync();
        for (var pin = 0; pin < 69; pin++)
            await bench.Weights.PinWeightsAsync(new() { CellId = cell.CellId });

        var first = await bench.Weights.ListRevisionsAsync(new() { CellId = cell.CellId, PageSize = 40 });
        var second = await bench.Weights.ListRevisionsAsync(new() { CellId = cell.CellId, PageSize = 40, PageToken = first.NextPageToken });
        Assert.Equal(Enumerable.Range(7, 64).Reverse(), first.Revisions.Concat(second.Revisions).Select(weights => (int)weights.Revision));
        Assert.Empty(second.NextPageToken);
        Assert.EndsWith("It keeps revisions 7 to 70.", await RefusalAsync(StatusCode.NotFound, () => bench.GetAsync(cell, 6)),
            StringComparison.Ordinal);
    }
}
