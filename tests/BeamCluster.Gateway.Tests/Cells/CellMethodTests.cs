using BeamCluster.V1;

namespace BeamCluster.Gateway.Tests;

[Collection<OnSharedServer>]
public sealed class CellMethodTests(SharedServer shared)
{
    [Theory]
    [InlineData(Method.Sbc)]
    [InlineData(Method.Posbc)]
    [InlineData(Method.Mev)]
    [InlineData(Method.Sdr)]
    [InlineData(Method.Gp)]
    public async Task A_live_cell_follows_its_crowd_by_any_published_method(Method method)
    {
        var (bench, cell) = (shared.Bench, CellBench.NewCell());
        cell.Optimization.Solver = new() { Method = method };
        await bench.CreateServingAsync(bearingDeg: -30, cell);
        await bench.SendAsync(CellBench.Crowd(cell, bearingDeg: 20));

        var status = await Wait.ForAsync(() => bench.StatusAsync(cell, includeBound: true), now => CellBench.GainShare(now.Weights.Beams[0], 20) > 0.5);
        Assert.Empty(status.Warnings);
        Assert.InRange(status.GapBpsHz, 0, 0.2 * status.UpperBoundBpsHz);
    }
}
