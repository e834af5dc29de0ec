using BeamCluster.Beamforming;

namespace BeamCluster.Formats.Tests;

public sealed class MsiReaderTests
{
    // Points 90 degrees clockwise, and is 10 dB weaker towards the sky than towards the ground.
    private const string Cuts = "HORIZONTAL 4\n0 3\n90 0\n180 20\n270 30\nVERTICAL 4\n0 0\n90 5\n180 20\n270 15\n";

    [Theory]
    [InlineData("AMB4520R8v06_05T.msi", 19.10, 5)]
    [InlineData("B800A065-18-4E.pln", 15.75, 4)]
    [InlineData("LTE-L_1960MHz_P1.txt", 3.43, null)]
    [InlineData("anonymous.msi", 9.84, null)]
    public void A_vendors_file_has_its_gain_and_tilt(string name, double gainDbi, int? tiltDeg)
    {
        using var file = InputFile.Open(Repository.OutsideData($"patterns/{name}"));
        var pattern = Model(MsiReader.Read(file));
        var peak = Enumerable.Range(-180, 360).SelectMany(
            azimuth => Enumerable.Range(-90, 181).Select(elevation => new Direction(azimuth, elevation))).MaxBy(pattern.GainDbi);
        Assert.Equal(gainDbi, pattern.PeakGainDbi, 1e-9);
        Assert.Equal(gainDbi, pattern.GainDbi(peak), 1e-9);
        if (tiltDeg is { } tilt)
            Assert.Equal(-tilt, Enumerable.Range(-90, 181).Reverse().MaxBy(elevation => pattern.GainDbi(new(0, elevation))));
    }

    [Theory]
    [InlineData("NAME a b\nGAIN 8 dBi\n" + Cuts)]
    [InlineData("\r\n\r\nFILENAME\ta b\r\nGain\t5,85\r\nFrequency 800 MHz\r\n" + Cuts)]
    [InlineData("name a b\ngain (dBi) 8\nCOMMENT vertical 5\n" + Cuts)]
    [InlineData("NAME a b\nGAIN 5.85dBd\nhorizontal 360\n0,0\t3,0\n90,0\t0\n180\t20 dB\n270 30\n360 3\nVertical\n-90 15\n0 0\n90 5\n180 20")]
    [InlineData("NAME a b\nGAIN 8 dBi\nHORIZONTAL 4\n0,-3\n90,0\n180,-20\n270,-30\nVERTICAL 4\n0 0\n90 -5\n180 -20\n270 -15\n")]
    public void Every_spelling_gives_the_same_pattern(string text)
    {
        var cuts = MsiReader.Read(Samples.Text(text));
        var pattern = Model(cuts);
        Assert.Equal("a b, 8 dBi at azimuth 90, 0 degrees down", MsiReader.Describe(cuts));
        Assert.Equal(
            [8, 6.5, -22, 3, -7],
            new Direction[] { new(90, 0), new(45, 0), new(-90, 0), new(90, -90), new(90, 90) }.Select(pattern.GainDbi));
    }

    [Fact]
    public void The_tilt_that_is_told_is_the_one_in_front() => Assert.EndsWith(
        "at azimuth 0, 3 degrees up", MsiReader.Describe(MsiReader.Read(Samples.Text("GAIN 8\nHORIZONTAL 1\n0 0\nVERTICAL 4\n-3 1\n90 9\n181 0\n270 9"))));

    [Fact]
    public void Half_degree_steps_are_kept()
    {
        var fine = string.Concat(Enumerable.Range(0, 720).Select(step => FormattableString.Invariant($"{step / 2.0} {step % 2 * 4}\n")));
        Assert.Equal(-4, Model(MsiReader.Read(Samples.Text($"GAIN 0 dBi\nHORIZONTAL 720\n{fine}VERTICAL 1\n0 0"))).GainDbi(new(10.5, 0)));
    }

    [Fact]
    public void A_cut_of_zeros_is_omnidirectional()
    {
        var zeros = string.Concat(Enumerable.Range(0, 360).Select(angle => $"{angle} 0\n"));
        var pattern = Model(MsiReader.Read(Samples.Text($"GAIN 2 dBi\nHORIZONTAL 360\n{zeros}VERTICAL 4\n0 0\n90 18\n180 0\n270 18")));
        Assert.All(
            Enumerable.Range(-180, 360),
            azimuth => Assert.Equal((2, -4), (pattern.GainDbi(new(azimuth, 0)), Math.Round(pattern.GainDbi(new(azimuth, -30)), 9))));
    }

    [Theory]
    [InlineData(Cuts, "without a GAIN")]
    [InlineData("GAIN high\n" + Cuts, "line 1: GAIN is high")]
    [InlineData("GAIN 8\nHORIZONTAL 1\n0 0", "without a VERTICAL cut")]
    [InlineData("GAIN 8\nHORIZONTAL 1\n0 0\nVERTICAL 360\n0 0\n1 0.1\n2 0.3", "3 lines long, but must have the 360")]
    [InlineData("GAIN 8\nHORIZONTAL 360\nVERTICAL 1\n0 0", "0 lines long")]
    [InlineData("GAIN 8\nHORIZONTAL 2\n0 0\n1 x\n", "line 4 is 1 x")]
    [InlineData("GAIN 8\n" + Cuts + Cuts, "line 12 is a second HORIZONTAL")]
    [InlineData("GAIN 8\nHORIZONTAL 2\n0 8\n180 -12\nVERTICAL 1\n0 8", "not negative")]
    public void A_broken_file_is_refused(string text, string message) =>
        Samples.IsRefused(() => MsiReader.Read(Samples.Text(text)), message);

    private static CutPattern Model(V1.PatternCuts cuts) => new(cuts.Name, cuts.PeakGainDbi, cuts.HorizontalLossDb, cuts.VerticalLossDb);
}
