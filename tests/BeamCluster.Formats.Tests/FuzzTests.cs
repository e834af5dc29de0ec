using System.Text;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats.Tests;

/// <summary>Damaged files are read or refused: no other exception, and no hang.</summary>
public sealed class FuzzTests
{
    private static readonly string[] Pieces =
        ["\"", "\n", "\r", ",", ";", "\t", " ", "{", "}", "[", "]", ":", "\\", "\\ud800", "-", ".", "+", "(", "°", "'", "e999", "99999999999999999999", "0", "\0", "\uFEFF", "null", "NaN", "#", "N", "PM", "😀", "１"];

    private static readonly byte[][] Tables =
    [
        .. new[]
        {
            "Title\ncell_id,lat,lon,azimuth,Height (ft),time,users,hardware.failed_elements,demand.window\n,deg,deg,deg,ft,utc,,,\n" +
                "a,44.8,-0.59,55,\"1,234.5\",2025-07-18T22:11:08.5+02:00,2,\"1,2\",15m\n\"b\nc\",44°48'36\"N,0 35 24 W,1e2,30 m,18 Jul 2025 10:11 PM,1,,\n",
            "Date;Time;Latitude;Longitude;Node;CellID;az\n18.07.2025;22:11:08;14,5;-17,4;21;11;3;\n26/10/2025;02:30;44N4847;(17,4);-;11;3;\n",
            "LTE,208,1,500,77,0,2.35,48.85,1000,9,1,1459692000,1459692000,0\n",
            """{"id":"a","lat":1,"lon":2,"az":3,"time":1752869468,"quietDirections":[{"azimuthDeg":1}],"array":{"rows":2}}"""
                + "\n" + """{"id":"\u00e9","lat":1,"lon":2,"az":3,"time":45856.92}""",
            """{"type":"FeatureCollection","features":[{"type":"Feature","id":1,"geometry":{"type":"MultiPoint","coordinates":[[2,1]]},"properties":{"az":5}}],"x":{}}""",
        }.Select(Encoding.UTF8.GetBytes),
        Samples.Gzip("id,lat,lon,az\na,1,2,3\n"u8.ToArray()),
        Samples.Workbook(("Sites", [["id", "lat", "lon", "az", "time"], ["a", 1, 2, 3, DateTime.UnixEpoch]])),
    ];

    private static int Rounds => int.TryParse(Environment.GetEnvironmentVariable("BEAMCLUSTER_FUZZ_ROUNDS"), out var rounds)
        ? rounds
        : 1500;

    [Fact]
    public Task Site_lists() => FuzzAsync(Tables, file => Assert.All(
        SiteList.Read(file, new() { SkipBadRows = true }, new() { Sectors = 3 }).Items,
        cell => Assert.True(new GeoPoint(cell.Latitude, cell.Longitude).IsValid && double.IsFinite(cell.AzimuthDeg + cell.HeightM))));

    [Fact]
    public Task Location_logs() => FuzzAsync(Tables, file =>
    {
        using var log = new LocationLog(file, new() { TimeZone = "Europe/Paris" });
        var good = 0;
        for (; log.Next() is { } report; good++)
            Assert.True(new GeoPoint(report.Latitude, report.Longitude).IsValid);
        Assert.Equal(log.RowCount, good + log.Skipped.Count);
    });

    [Fact]
    public Task Patterns() => FuzzAsync(["NAME a\nGAIN 8 dBi\nHORIZONTAL 4\n0 3\n90 0\n180 20\n270 30\nVERTICAL\n-90 15\n0,5 0\n90 5\n360 20\n"u8.ToArray()], file =>
    {
        var cuts = MsiReader.Read(file);
        Assert.True(
            double.IsFinite(new CutPattern(cuts.Name, cuts.PeakGainDbi, cuts.HorizontalLossDb, cuts.VerticalLossDb).GainDbi(new(10, -5))));
    });

    private static Task FuzzAsync(byte[][] seeds, Action<InputFile> read) => Task.Run(() =>
    {
        var random = new Random(9);
        var taken = 0;
        for (var round = 0; round < Rounds; round++)
        {
            var bytes = Damage(seeds[round % seeds.Length], random);
            var outcome = Record.Exception(() => read(Samples.Bytes(bytes)));
            Assert.True(outcome is null or InvalidInputException, $"Round {round}, {Convert.ToBase64String(bytes)}: {outcome}");
            taken += outcome is null ? 1 : 0;
        }

        // Damage that always, or never, got past the header would test little.
        Assert.InRange(taken, Rounds / 20, Rounds - Rounds / 20);
    }).WaitAsync(Wait.Deadline);

    private static byte[] Damage(byte[] seed, Random random)
    {
        var bytes = seed.ToList();
        for (var edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            var length = Math.Min(random.Next(1, 12), bytes.Count - at);
            switch (random.Next(8))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes.RemoveRange(at, random.Next(4) == 0 ? bytes.Count - at : length);
                    break;
                case 2:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 3:
                    bytes[at] = (byte)('0' + random.Next(10));
                    break;
                default:
                    bytes.InsertRange(at, Encoding.UTF8.GetBytes(Pieces[random.Next(Pieces.Length)]));
                    break;
            }
        }

        return [.. bytes];
    }
}
