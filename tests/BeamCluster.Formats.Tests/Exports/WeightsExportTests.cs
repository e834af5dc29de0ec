using System.Globalization;
using System.Numerics;

namespace BeamCluster.Formats.Tests;

public sealed class WeightsExportTests
{
    public static TheoryData<int, int> Sizes => new() { { 4, 12 }, { 16, 16 }, { 32, 32 } };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Json_and_csv_keep_every_bit(int rows, int columns)
    {
        var weights = Exported.Steered(rows, columns, (30, -10), (-20, 0));
        var json = V1.Weights.Parser.ParseJson(Exported.Write(weights, rows, new()).Files.Single().Content.ToStringUtf8());
        Assert.Equal(weights.Values.ToArray(), json.Beams.SelectMany(beam => beam.Re.Zip(beam.Im, (re, im) => new Complex(re, im))));

        var table = Rows(Exported.Write(weights, rows, new() { Format = V1.ExportFormat.Csv }, cellId: "0", dualPolarized: true));
        Assert.Equal(4 * rows * columns, table.Length);
        Assert.All(table.Index(), row =>
        {
            var (beam, element) = (row.Index / (2 * rows * columns), row.Index % (rows * columns));
            Assert.Equal(
                [7, beam, row.Index / (rows * columns) % 2, element, weights[element, beam].Real, weights[element, beam].Imaginary, -3.0103],
                row.Item[1..8]);
        });
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void An_msi_file_points_where_its_beam_does(int rows, int columns)
    {
        var files = Exported.Write(
            Exported.Steered(rows, columns, (30, -10), (-20, 5)), rows, new() { Format = V1.ExportFormat.Msi }).Files;
        Assert.Equal(["a-r7-beam0.msi", "a-r7-beam1.msi"], files.Select(file => file.Name));
        foreach (var (file, clockwiseDeg, downDeg) in new[] { (files[0], 30, 10), (files[1], 340, 355) })
        {
            var cuts = MsiReader.Read(Samples.Bytes(file.Content.ToByteArray()));
            Assert.Equal(10 * Math.Log10(rows * columns / 2.0), cuts.PeakGainDbi, 0.005);
            Assert.Equal((0, 0), (cuts.HorizontalLossDb[clockwiseDeg], cuts.VerticalLossDb[downDeg]));
            Assert.All(
                [cuts.HorizontalLossDb[360 - clockwiseDeg], cuts.VerticalLossDb[(360 - 3 * downDeg % 360) % 360]],
                lossDb => Assert.True(lossDb > 3));
        }
    }

    [Fact]
    public void An_msi_header_has_the_beamwidth_of_a_uniform_row()
    {
        var text = Exported.Write(
            Exported.Steered(4, 12, (0, 0)), 4, new() { Format = V1.ExportFormat.Msi }).Files[0].Content.ToStringUtf8();
        // 0.886 wavelengths over the row's length of 6, in degrees.
        Assert.Equal(
            8.46,
            double.Parse(
                text.Split('\n').Single(line => line.StartsWith("H_WIDTH", StringComparison.Ordinal))[8..], CultureInfo.InvariantCulture),
            0.1);
    }

    [Fact]
    public void A_beam_that_msi_cannot_hold_is_refused_and_one_without_power_is_left_out()
    {
        Samples.IsRefused(
            () => Exported.Write(Exported.Steered(1, 1024, (10.5, 0)), 1, new() { Format = V1.ExportFormat.Msi }), "beam 0", "MSI");
        var export = Exported.Write(new(2, [0.5, 0.5, 0, 0]), 1, new() { Format = V1.ExportFormat.Msi });
        Assert.Equal(("a-r7-beam0.msi", "Beam 1 has no power, and so no pattern."), (export.Files.Single().Name, export.Warnings.Single()));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_grid_has_full_gain_where_the_beam_points(int rows, int columns)
    {
        var weights = Exported.Steered(rows, columns, (30, -10));
        var grid = Rows(Exported.Write(weights, rows, new() { Format = V1.ExportFormat.Grid, GridStepDeg = 5 }));
        Assert.Equal(72 * 37, grid.Length);
        Assert.Equal(
            [30, -10, Math.Round(10 * Math.Log10(rows * columns), 2)], grid.Where(row => Math.Abs(row[0]) < 90).MaxBy(row => row[2])!);
        Samples.IsRefused(
            () => Exported.Write(weights, rows, new() { Format = V1.ExportFormat.Grid, GridStepDeg = 0.1 }),
            "grid_step_deg is 0.1, but must be at least");
    }

    [Fact]
    public void A_cell_id_stays_text_in_a_spreadsheet_and_in_a_file_name()
    {
        var file = Exported.Write(
            Exported.Steered(1, 2, (0, 0)), 1, new() { Format = V1.ExportFormat.Csv }, cellId: "=A1,\"../x\"").Files.Single();
        Assert.StartsWith("\"'=A1,\"\"../x\"\"\",7,", file.Content.ToStringUtf8().Split('\n')[1]);
        Assert.Matches(@"^_A1_____x_-[0-9a-f]{8}-r7\.csv$", file.Name);
    }

    private static double[][] Rows(V1.ExportWeightsResponse export) => [.. export.Files.Single().Content.ToStringUtf8().Split('\n')[1..^1]
        .Select(line => line.TrimEnd(',').Split(',').Select(value => double.Parse(value, CultureInfo.InvariantCulture)).ToArray())];
}
