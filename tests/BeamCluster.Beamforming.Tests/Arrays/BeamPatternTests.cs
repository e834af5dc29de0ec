namespace BeamCluster.Beamforming.Tests;

public sealed class BeamPatternTests
{
    [Theory]
    [InlineData(4, 12, 41.3, -7.7)]
    [InlineData(32, 32, -58.1, 21.4)]
    [InlineData(1, 256, 12.34, 0)]
    public void A_matched_beam_peaks_where_it_was_aimed(int rows, int columns, double azimuthDeg, double elevationDeg)
    {
        var array = AntennaArray.Rectangular(rows, columns);
        var weights = new BeamWeights(array.Count, array.Signature(new(azimuthDeg, elevationDeg))).Project();
        var (direction, gainDbi) = new BeamPattern(array, Hardware.Ideal, weights).Peaks()[0];

        Assert.Equal(10 * Math.Log10(array.Count), gainDbi, 1e-3);
        Assert.Equal(azimuthDeg, direction.AzimuthDeg, 0.01);
        Assert.Equal(elevationDeg, direction.ElevationDeg, 0.01);
    }

    [Fact]
    public void The_element_pattern_and_failed_elements_count()
    {
        var array = AntennaArray.Linear(4, pattern: ElementPattern.Tr38901);
        var pattern = new BeamPattern(array, new() { FailedElements = [0, 3] }, new(4, [0.5, 0.5, 0.5, 0.5, 0, 0, 0, 0]));
        Assert.Equal([8, BeamPattern.FloorDbi], pattern.Peaks().Select(peak => Math.Round(peak.GainDbi, 6)));
    }
}
