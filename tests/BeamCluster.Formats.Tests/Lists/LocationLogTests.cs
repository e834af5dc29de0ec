using System.Globalization;
using System.Text;

namespace BeamCluster.Formats.Tests;

public sealed class LocationLogTests
{
    private static readonly DateTime Moment = new(2025, 7, 18, 20, 11, 8, DateTimeKind.Utc);

    [Fact]
    public void The_dakar_drive_test_is_read_as_it_is()
    {
        using var file = InputFile.Open(Repository.OutsideData("dakar/drive-test.txt"));
        var (reports, log) = Read(file, new() { TimeZone = "Africa/Dakar" });
        Assert.Equal((2625, 126, 0), (reports.Count, reports.DistinctBy(report => report.CellId).Count(), log.Skipped.Count));
        Assert.Equal(
            ("21-11", 14.665338, -17.436158, Moment.AddHours(2)),
            (reports[0].CellId, reports[0].Latitude, reports[0].Longitude, reports[0].Time.ToDateTime()));
    }

    [Theory]
    [InlineData('\t')]
    [InlineData(',')]
    public void A_g_nettrack_cell_is_its_node_and_its_id(char separator)
    {
        var text = "Timestamp|Longitude|Latitude|Cellname|Node|CellID|IMSI\n" +
            "2025.07.18_20.11.08|3|4||21|11|9|\n2025.07.18_20.11.08|3|4||-|11|9|5|\n2025.07.18_20.11.08|3|4||-|-|9|\n2025.07.18_20.11.08|-|-||21|11|9|\n";
        var (reports, log) = Read(Samples.Text(text.Replace('|', separator)), new() { TimeZone = "UTC" });
        Assert.Equal(["21-11", "?-11", ""], reports.Select(report => report.CellId));
        Assert.All(
            reports,
            report => Assert.Equal((4, 3, "", Moment), (report.Latitude, report.Longitude, report.UeId, report.Time.ToDateTime())));
        Assert.Equal([("no position", 1L)], log.Skipped.ByReason.Select(skip => (skip.Reason, skip.Count)));
    }

    [Theory]
    [InlineData("2025-07-18T20:11:08Z")]
    [InlineData("2025-07-18 22:11:08")]
    [InlineData("2025-07-19T01:41:08.000+05:30")]
    [InlineData("2025-07-18 16:11:08 -0400")]
    [InlineData("2025-07-18 20:11:08 UTC")]
    [InlineData("2025/7/18 22:11:08")]
    [InlineData("2025.07.18_22.11.08")]
    [InlineData("18/07/2025 22:11:08")]
    [InlineData("7/18/2025 10:11:08 PM")]
    [InlineData("2025-07-18 10:11:08 PM")]
    [InlineData("18.07.2025 22:11:08,000")]
    [InlineData("18 Jul 2025 22:11:08")]
    [InlineData("Fri, 18-JUL-25 20:11:08 GMT")]
    [InlineData("July 18, 2025 10:11:08 p.m.")]
    [InlineData("20250718221108")]
    [InlineData("20250718T201108Z")]
    [InlineData("1752869468")]
    [InlineData("1752869468000")]
    [InlineData("1752869468000000000")]
    [InlineData("45856.924398")]
    public void A_time_in_any_spelling(string time) => Assert.Equal([Moment], Times(new() { TimeZone = "Europe/Paris" }, time));

    [Fact]
    public void A_date_with_two_readings_needs_the_users_word_or_an_earlier_row()
    {
        Samples.IsRefused(() => Times(new(), "01/02/2025 10:00"), "line 2, column \"time\" is 01/02/2025 10:00", "--date-order");
        Assert.Equal(1, Times(new() { DateOrder = DateOrder.Mdy, TimeZone = "UTC" }, "01/02/2025 10:00")[0].Month);
        Assert.Equal(
            [1, 2],
            Times(new() { TimeZone = "UTC" }, "31/01/2025 10:00", "01/02/2025 10:00", "02/13/2025 10:00").Select(time => time.Month));
    }

    [Fact]
    public void The_hour_that_comes_twice_follows_the_rows_before() => Assert.Equal(
        ["23:50", "00:30", "00:59", "01:01", "01:30", "02:00"],
        Times(
            new() { TimeZone = "Europe/Paris" },
            [.. "01:50 02:30 02:59 02:01 02:30 03:00".Split(' ').Select(clock => $"2025-10-26 {clock}")])
            .Select(time => time.ToString("HH:mm", CultureInfo.InvariantCulture)));

    [Theory]
    [InlineData("2025-02-30 10:00:00")]
    [InlineData("2025-03-30 02:30:00")]
    [InlineData("2025-07-18 22:11:08 IST")]
    [InlineData("22:11:08")]
    [InlineData("17")]
    public void A_time_that_is_none_skips_its_row(string time) => Assert.Empty(Times(new() { TimeZone = "Europe/Paris" }, time));

    [Fact]
    public void A_date_and_a_time_in_two_columns_are_joined()
    {
        var options = new TableOptions { TimeZone = "+02:00" };
        var workbook = Samples.Workbook(
            ("Log", [["Date", "Time", "Lat", "Lon"], [Moment.Date, DateTime.FromOADate(0).Add(new(22, 11, 8)), 1, 2]]));
        Assert.Equal(Moment, Read(Samples.Bytes(workbook), options).Reports.Single().Time.ToDateTime());
        Assert.Equal(Moment, Read(Samples.Text("Date;Time;Lat;Lon\n18.07.2025;22:11:08;1;2"), options).Reports.Single().Time.ToDateTime());
    }

    [Fact]
    public void A_damaged_json_line_spoils_no_other_and_later_keys_count()
    {
        var (reports, log) = Read(
            Samples.Text("{\"lat\":1,\"lon\":2}\n{\"lat\":3,\"lo\nnoise\n{\"lat\":5,\"lon\":6,\"ue_id\":17,\"users\":2}\n{\"lat\":7,"),
            new());
        Assert.Equal(
            [new V1.Report { Latitude = 1, Longitude = 2 }, new V1.Report { Latitude = 5, Longitude = 6, UeId = "17", Users = 2 }],
            reports);
        Assert.Equal(["Rows without users, which count as one: 1."], log.DescribeGaps());
        Assert.Equal((5, 3, "sample line 2"), (log.RowCount, log.Skipped.Count, log.Skipped.ByReason.Single().First.Field));
    }

    [Fact]
    public void A_ue_id_is_the_same_in_a_code_page_or_with_its_accent_apart() => Assert.Equal(
        ["Zoë 1", "Zoë 1"],
        Read(
            Samples.Bytes([.. Encoding.Latin1.GetBytes("lat,lon,ue_id\n1,2,Zoë 1\n"), .. Encoding.UTF8.GetBytes("1,2,Zoe\u0308\u00A01\n")]),
            new()).Reports.Select(report => report.UeId));

    [Fact]
    public void A_stray_quote_spoils_only_its_own_row()
    {
        var (reports, log) = Read(
            Samples.Text("lat,lon,note\n1,2,\"open\n" + string.Concat(Enumerable.Repeat("3,4,x\n", 300)) + "95,200,\"y\"\n"), new());
        Assert.Equal(300, reports.Count);
        Assert.Equal(["sample line 2", "sample line 303, column \"lat\""], log.Skipped.ByReason.Select(skip => skip.First.Field));
    }

    [Theory]
    [InlineData("lat,lon\n", "1,2\n")]
    [InlineData("", "{\"lat\":1,\"lon\":2}\n")]
    [InlineData("{\"type\":\"FeatureCollection\",\"features\":[", "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[2,1]}},")]
    public void A_row_is_handed_out_before_the_next_is_read(string head, string row)
    {
        var pipe = new Endless(head, row);
        using var log = new LocationLog(new("pipe", pipe), new());
        for (var count = 1; count <= 1000; count++)
        {
            Assert.Equal(1, log.Next()!.Latitude);
            Assert.Equal(count, pipe.RowsGiven);
        }
    }

    private static DateTime[] Times(TableOptions options, params string[] times) =>
        [.. Read(Samples.Text("lat\tlon\ttime\n" + string.Concat(times.Select(time => $"1\t2\t{time}\n"))), options).Reports.Select(report => report.Time.ToDateTime())];

    private static (List<V1.Report> Reports, LocationLog Log) Read(InputFile file, TableOptions options)
    {
        using var log = new LocationLog(file, options);
        List<V1.Report> reports = [];
        while (log.Next() is { } report)
            reports.Add(report);
        return (reports, log);
    }

    private sealed class Endless(string head, string row) : ReadOnlyStream
    {
        private ReadOnlyMemory<byte> waiting = Encoding.UTF8.GetBytes(head);

        public int RowsGiven { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (waiting.IsEmpty)
                (waiting, RowsGiven) = (Encoding.UTF8.GetBytes(row), RowsGiven + 1);
            var count = Math.Min(buffer.Length, waiting.Length);
            waiting.Span[..count].CopyTo(buffer);
            waiting = waiting[count..];
            return count;
        }
    }
}
