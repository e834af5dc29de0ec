using BeamCluster.Beamforming;

namespace BeamCluster.Cluster.Tests;

public sealed class CellPatchTests
{
    private const string Mast = """ "cellId": "a", "latitude": 1, "longitude": 2, "azimuthDeg": 3 """;

    [Theory]
    [InlineData(""" "hardware": {"phaseBits": 5, "failedElements": [1]} """, """ "hardware": {"failedElements": [2]} """, "", """ "hardware": {"phaseBits": 5, "failedElements": [2]} """)]
    [InlineData(""" "hardware": {"phaseBits": 5, "failedElements": [1]} """, "", "hardware.failed_elements", """ "hardware": {"phaseBits": 5} """)]
    [InlineData(""" "heightM": 40, "tiltDeg": 2 """, """ "tiltDeg": 0 """, "", """ "heightM": 40, "tiltDeg": 0 """)]
    [InlineData(""" "heightM": 40, "tiltDeg": 2 """, """ "tiltDeg": 9 """, "height_m", """ "heightM": 30, "tiltDeg": 2 """)]
    [InlineData(""" "heightM": 40, "optimization": {"coordinate": true} """, """ "tiltDeg": 9 """, "*", """ "tiltDeg": 9 """)]
    [InlineData(""" "optimization": {"coordinate": true} """, "", "optimization.coordinate", """ "optimization": {} """)]
    [InlineData(""" "demand": {"window": "1.5s"} """, """ "demand": {"window": "60s"} """, "", """ "demand": {"window": "60s"} """)]
    [InlineData("", """ "optimization": {"solver": {"seed": 4}, "coordinate": true} """, "optimization.solver.seed", """ "optimization": {"solver": {"seed": 4}} """)]
    [InlineData("", """ "array": {"columns": 8} """, "", """ "array": {"rows": 4, "columns": 8} """)]
    [InlineData(""" "array": {"horizontalSpacingM": 0.1} """, """ "array": {"ring": {"count": 8}} """, "", """ "array": {"ring": {"count": 8}} """)]
    [InlineData(""" "array": {"ring": {"count": 8}} """, """ "array": {"rows": 2, "columns": 2} """, "array.rows,array.columns", """ "array": {"rows": 2, "columns": 2} """)]
    [InlineData(""" "array": {"verticalSpacingM": 0.1} """, """ "array": {"verticalSpacingWavelengths": 0.7} """, "", """ "array": {"verticalSpacingWavelengths": 0.7} """)]
    [InlineData(""" "array": {"ring": {"count": 8, "radiusM": 1}} """, """ "array": {"ring": {"radiusWavelengths": 2}} """, "", """ "array": {"ring": {"count": 8, "radiusWavelengths": 2}} """)]
    public void An_update_changes_what_it_names_and_nothing_else(string stored, string update, string mask, string expected)
    {
        var before = Stored(stored);
        var patch = new CellPatch(new() { Paths = { mask.Split(',', StringSplitOptions.RemoveEmptyEntries) } });

        Assert.Equal(Stored(expected), patch.Apply(before, Parse(update)));
        Assert.Equal(Stored(stored), before);
    }

    [Theory]
    [InlineData("height")]
    [InlineData("hardware.phase")]
    [InlineData("quiet_directions.azimuth_deg")]
    [InlineData("")]
    public void A_mask_that_names_no_field_is_refused(string path) =>
        Assert.Equal("update_mask.paths[0]",
            Assert.Single(Assert.Throws<InvalidInputException>(() => new CellPatch(new() { Paths = { path } })).Violations).Field);

    private static V1.Cell Parse(string fields) => V1.Cell.Parser.ParseJson($"{{{Mast}{(fields.Length > 0 ? "," : "")}{fields}}}");

    private static V1.Cell Stored(string fields) => new CellPatch(null).Apply(null, Parse(fields));
}
