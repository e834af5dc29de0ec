using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Gateway.Tests;

[Collection(typeof(OnSharedServer))]
public sealed class BeamShapeTests(SharedServer shared)
{
    private V1.PlanningService.PlanningServiceClient Planning => new(shared.Server.Channel);

    [Fact]
    public async Task A_footprint_has_the_gain_that_the_elements_fields_add_up_to_at_each_bearing()
    {
        // A sector this thin has all its rings 400 m out.
        var cell = CellBench.NewCell();
        cell.Sector = new() { InnerRadiusM = 399.9, OuterRadiusM = 400 };
        var (_, weights) = await shared.Bench.CreateServingAsync(bearingDeg: -26, cell);

        var footprint = Assert.Single((await Planning.GetBeamFootprintsAsync(new() { CellIds = { "no-such-cell", cell.CellId } })).Footprints);

        Assert.Equal((cell.CellId, weights.Revision, 400), (footprint.CellId, footprint.Revision, footprint.OuterRadiusM));
        foreach (var bearingDeg in new[] { -30, -26, -24 })
        {
            var elementDbi = 8 - 12 * Math.Pow(bearingDeg / 65.0, 2) - 12 * Math.Pow(180 * double.AtanPi(28.5 / 400) / 65, 2);
            Assert.Equal(elementDbi + 10 * Math.Log10(48 * CellBench.GainShare(weights.Beams[0], bearingDeg)), footprint.Beams[0].GainDbi[(bearingDeg + 360) / 2], 0.1);
        }

        var refusal = await CellBench.RefusalAsync(StatusCode.InvalidArgument, async () => await Planning.GetBeamFootprintsAsync(new() { CellIds = { Enumerable.Repeat("a", 251) } }));
        Assert.Contains("at most 250", refusal);
    }

    [Fact]
    public async Task A_grid_lists_its_directions_row_by_row_within_its_limit()
    {
        // Two by two elements whose phases add up at 30 degrees clockwise on the horizon.
        var request = new GetPatternCutsRequest
        {
            Array = new() { Rows = 2, Columns = 2 },
            Beams = { new Beam { Re = { 0.5, 0, 0.5, 0 }, Im = { 0, 0.5, 0, 0.5 } } },
            Grid = new() { AzimuthFromDeg = 0, AzimuthToDeg = 30, ElevationFromDeg = 30, ElevationToDeg = 0, Columns = 2, Rows = 2 },
        };
        var grid = (await Planning.GetPatternCutsAsync(request)).Beams[0].GridDbi;
        Assert.Equal([0f, 3f, 3f, 6f], grid);

        (request.Grid.Columns, request.Grid.Rows) = (200, 200);
        Assert.Contains("grid.rows", await CellBench.RefusalAsync(StatusCode.InvalidArgument, async () => await Planning.GetPatternCutsAsync(request)));
    }
}
