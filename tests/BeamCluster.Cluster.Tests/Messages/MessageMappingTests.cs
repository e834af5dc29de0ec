using BeamCluster.Beamforming;

namespace BeamCluster.Cluster.Tests;

public sealed class MessageMappingTests
{
    [Fact]
    public void Each_enum_of_the_API_is_the_models_after_unspecified()
    {
        Same<V1.Method, Method>();
        Same<V1.Objective, Objective>();
        Same<V1.SdrDraw, SdrDraw>();
        Same<V1.StopReason, StopReason>();
        Same<V1.PathLossModel, PathLossModel>();

        static void Same<TApi, TModel>()
            where TApi : struct, Enum
            where TModel : struct, Enum => Assert.Equal(["Unspecified", .. Enum.GetNames<TModel>()], Enum.GetNames<TApi>());
    }

    [Theory]
    [InlineData("{}", 48, 5.5, 1.5)]
    [InlineData("""{"columns": 8}""", 8, 3.5, 0)]
    [InlineData("""{"rows": 8}""", 8, 0, 3.5)]
    [InlineData("""{"rows": 2, "columns": 3, "horizontalSpacingM": 0.299792458, "verticalSpacingWavelengths": 0.7}""", 6, 4, 0.7)]
    [InlineData("""{"rows": 2, "group": {"count": 3, "spacingWavelengths": 0.6}}""", 2, 0, 1.8)]
    [InlineData("""{"ring": {"count": 4, "radiusM": 0.149896229}}""", 4, 2, 0)]
    [InlineData("""{"elements": [{"yWavelengths": 1}, {"zWavelengths": 2}]}""", 2, 1, 2)]
    public void An_array_has_the_size_that_its_message_gives_at_2_GHz(
        string json, int count, double widthWavelengths, double heightWavelengths)
    {
        var array = V1.AntennaArray.Parser.ParseJson(json).ToModel(2000, ElementPattern.Isotropic);
        Assert.Equal((count, widthWavelengths, heightWavelengths),
            (array.Count, Math.Round(array.WidthWavelengths, 9), Math.Round(array.HeightWavelengths, 9)));
    }

    [Theory]
    [InlineData(""" "heightM": "NaN" """, "height_m", "NaN")]
    [InlineData(""" "beamCount": 17 """, "beam_count", "17")]
    [InlineData(""" "frequencyMhz": 0, "array": {"rows": 1} """, "frequency_mhz", "0")]
    [InlineData(""" "array": {"rows": 64, "columns": 32} """, "array", "64 x 32")]
    [InlineData(""" "array": {"rows": 2, "ring": {"count": 4}} """, "array", "more than one shape")]
    [InlineData(""" "array": {"horizontalSpacingM": 0.1, "horizontalSpacingWavelengths": 0.5} """, "array.horizontal_spacing_m", "0.1")]
    [InlineData(""" "array": {"verticalSpacingM": -1} """, "array.vertical_spacing_m", "-1")]
    [InlineData(""" "array": {"group": {"count": 0}} """, "array.group.count", "0")]
    [InlineData(""" "array": {"elementPattern": {"standard": 9}} """, "array.element_pattern.standard", "9")]
    [InlineData(""" "array": {"elementPattern": {"cuts": {"horizontalLossDb": [0]}}} """, "array.element_pattern.cuts.vertical_loss_db", "0 entries")]
    [InlineData(""" "hardware": {"failedElements": [3, 48]} """, "hardware.failed_elements[1]", "48")]
    [InlineData(""" "hardware": {"calibration": [{"phaseDeg": "Infinity"}]} """, "hardware.calibration[0].phase_deg", "Infinity")]
    [InlineData(""" "propagation": {"pathLoss": 7} """, "propagation.path_loss", "7")]
    [InlineData(""" "demand": {"window": "-5s"} """, "demand.window", "-5s")]
    [InlineData(""" "demand": {"maxHotspots": 0} """, "demand.max_hotspots", "0")]
    [InlineData(""" "optimization": {"interval": "0s"} """, "optimization.interval", "0s")]
    [InlineData(""" "optimization": {"backgroundShare": 1} """, "optimization.background_share", "1")]
    [InlineData(""" "optimization": {"solver": {"method": "METHOD_SDR"}} """, "optimization.solver.method", "sdr")]
    [InlineData(""" "optimization": {"solver": {"timeLimit": "61s"}} """, "optimization.solver.time_limit", "61s")]
    [InlineData(""" "optimization": {"sectionBordersDeg": [1, 2]} """, "optimization.section_borders_deg", "2 entries")]
    [InlineData(""" "beamCount": 3, "optimization": {"sectionBordersDeg": [2, 1]} """, "optimization.section_borders_deg[1]", "1")]
    public void A_bad_setting_is_named_with_its_value(string fields, string field, string value)
    {
        var cell = V1.Cell.Parser.ParseJson($$"""{"cellId": "a", "latitude": 1, "longitude": 2, "azimuthDeg": 3, {{fields}}}""");
        var violation = Assert.Single(Assert.Throws<InvalidInputException>(() => new CellSettings(cell)).Violations);
        Assert.Equal((field, value), (violation.Field, violation.Value));
    }

    [Fact]
    public void A_calibration_is_a_voltage_gain_and_a_phase()
    {
        var response = Assert.Single(
            new V1.Hardware { Calibration = { new V1.ElementResponse { GainDb = -20, PhaseDeg = 90 } } }.ToModel().Calibration);
        Assert.Equal((0, 0.1), (Math.Round(response.Real, 12), Math.Round(response.Imaginary, 12)));
    }
}
