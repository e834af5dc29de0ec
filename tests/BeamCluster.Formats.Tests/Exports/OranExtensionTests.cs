using System.Globalization;
using System.Numerics;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats.Tests;

public sealed class OranExtensionTests
{
    [Fact]
    public void Two_antennas_worked_by_hand()
    {
        var weights = new BeamWeights(2, [new Complex(1, 0) / Math.Sqrt(2), new Complex(0, -0.25) / Math.Sqrt(2)]);
        Assert.Equal("010300" + "7FFF0000" + "0000E000" + "00", Convert.ToHexString(OranExtension.Write(weights, false, 16, false)[0]));
        // 32767 has 15 bits, so 8-bit mantissas take an exponent of 8: 127 and -32.
        Assert.Equal("01028108" + "7F00" + "00E0", Convert.ToHexString(OranExtension.Write(weights, false, 8, true)[0]));
        Assert.Equal("010240" + "700E" + "700E" + "00", Convert.ToHexString(OranExtension.Write(weights, true, 4, false)[0]));
    }

    [Theory]
    [InlineData(4, 12, 12, false)]
    [InlineData(4, 12, 9, true)]
    [InlineData(2, 127, 16, false)]
    [InlineData(16, 16, 14, true)]
    public async Task Wireshark_decodes_the_weights(int rows, int columns, int widthBits, bool compressed)
    {
        var tshark = Programs.Require("tshark");
        var weights = Exported.Steered(rows, columns, (30, -10), (-20, 0), (5, 5), (50, 0), (-45, -5));
        using var folder = new TempFolder();
        await File.WriteAllBytesAsync(folder.PathOf("beam.pcap"), Capture(OranExtension.Write(weights, false, widthBits, compressed)[0]));
        var (status, output, errors) = await ChildProcess.RunAsync(
            tshark, "-n", "-r", folder.PathOf("beam.pcap"), "-o", $"oran_fh_cus.oran.num_bf_antennas:{rows * columns}", "-T", "fields",
            "-e", "oran_fh_cus.bfwI", "-e", "oran_fh_cus.bfwQ", "-e", "oran_fh_cus.bfwCompHdr_compMeth", "-e", "_ws.expert.message");
        Assert.True(status == 0, errors);
        var fields = output.TrimEnd('\n').Split('\t');
        Assert.Equal((compressed ? 1 : 0, ""), (Convert.ToInt32(fields[2], 16), fields[3]));

        // Wireshark's full scale is 1 without compression. With it, its versions scale differently, so the first weight sets the scale.
        var decoded = fields[0].Split(',').Zip(fields[1].Split(','), (i, q) => new Complex(Number(i), Number(q))).ToArray();
        var scale = compressed ? decoded[0].Real / weights[0, 0].Real : Math.Sqrt(rows * columns);
        var step = Math.Pow(2, 1 - widthBits) / Math.Sqrt(rows * columns);
        Assert.Equal(rows * columns, decoded.Length);
        Assert.All(decoded.Index(), each => Assert.InRange((each.Item / scale - weights[each.Index, 0]).Magnitude, 0, 1.5 * step));

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    [Fact]
    public void Rounding_keeps_the_power_limit_and_stays_within_a_step()
    {
        var random = new Random(6);
        for (var round = 0; round < 300; round++)
        {
            var (antennas, beams, width, compressed) = (random.Next(1, 40), random.Next(1, 5), random.Next(2, 17), round % 2 == 0);
            var weights = new BeamWeights(antennas, [.. Enumerable.Range(0, antennas * beams).Select(i =>
                Complex.FromPolarCoordinates(random.NextDouble() / Math.Pow(8, i / antennas), random.NextDouble() * Math.Tau))]).Project();
            var decoded = OranExtension.Write(weights, false, width, compressed).Select(bytes => Decode(bytes, antennas)).ToArray();
            Assert.True(new BeamWeights(antennas, [.. decoded.SelectMany(beam => beam.Weights)]).IsFeasible());
            for (var beam = 0; beam < beams; beam++)
            {
                for (var m = 0; m < antennas; m++)
                    Assert.InRange((decoded[beam].Weights[m] - weights[m, beam]).Magnitude, 0, 1.5 * decoded[beam].Step);
            }
        }
    }

    [Theory]
    [InlineData(255, false, "at most 254", "15 bits or fewer")]
    [InlineData(128, true, "256 weights", "15 bits or fewer")]
    [InlineData(1024, false, "1024 weights", "Export CSV")]
    public void An_array_that_does_not_fit_is_refused_by_name(int antennas, bool dualPolarized, string limit, string wayOut) => Samples.IsRefused(
        () => Exported.Write(
            Exported.Steered(1, antennas, (0, 0)), 1, new() { Format = V1.ExportFormat.Oran }, dualPolarized: dualPolarized),
        "O-RAN",
        limit,
        wayOut);

    private static (Complex[] Weights, double Step) Decode(byte[] bytes, int antennas)
    {
        var (width, compressed) = (bytes[2] >> 4 is > 0 and var stated ? stated : 16, (bytes[2] & 15) == 1);
        var bits = string.Concat(bytes.Skip(compressed ? 4 : 3).Select(each => each.ToString("b8", CultureInfo.InvariantCulture)));
        var step = (compressed ? (1 << bytes[3]) / 32767.0 : 1.0 / ((1 << (width - 1)) - 1)) / Math.Sqrt(antennas);
        double Part(int index) =>
            step * (Convert.ToInt32(bits.Substring(index * width, width), 2) - (bits[index * width] == '1' ? 1 << width : 0));
        return ([.. Enumerable.Range(0, antennas).Select(m => new Complex(Part(2 * m), Part(2 * m + 1)))], step);
    }

    // One Ethernet frame of eCPRI: a downlink control message of section type 1, whose one section carries the extension.
    private static byte[] Capture(byte[] extension)
    {
        byte[] message = [0, 0, 0, 0x80, 0x90, 0, 0, 0, 1, 1, 0, 0, 0, 0x10, 0, 0, 0xFF, 0xF1, 0x80, 1, .. extension];
        byte[] frame =
            [2, 0, 0, 0, 0, 1, 2, 0, 0, 0, 0, 2, 0xAE, 0xFE, 0x10, 2, (byte)(message.Length >> 8), (byte)message.Length, .. message];
        uint[] headers = [0xA1B2C3D4, 0x00040002, 0, 0, 65535, 1, 0, 0, (uint)frame.Length, (uint)frame.Length];
        return [.. headers.SelectMany(BitConverter.GetBytes), .. frame];
    }
}
