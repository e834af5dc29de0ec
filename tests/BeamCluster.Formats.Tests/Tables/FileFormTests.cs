using System.Text;

namespace BeamCluster.Formats.Tests;

/// <summary>One site list, saved in every way, gives the same cells.</summary>
public sealed class FileFormTests
{
    private const string Clean = "cell_id,latitude,longitude,azimuth_deg,height_m\nPré-1,44.81,-0.59,55,17.4\nb,44.5,-0.25,140,30\n";

    private static readonly V1.Cell[] Expected =
    [
        new() { CellId = "Pré-1", Latitude = 44.81, Longitude = -0.59, AzimuthDeg = 55, HeightM = 17.4 },
        new() { CellId = "b", Latitude = 44.5, Longitude = -0.25, AzimuthDeg = 140, HeightM = 30 },
    ];

    public static TheoryData<string> Texts =>
    [
        Clean,
        Clean.Replace("\n", "\r\n"),
        Clean.Replace('\n', '\r'),
        Clean.TrimEnd(),
        Clean.Replace(',', '\t'),
        Clean.Replace(',', '|'),
        Clean.Replace(",", "   "),
        Clean.Replace(",", ", "),
        Clean.Replace("\n", ",\n") + ",,,,\n  \n,-,-,-,-\n",
        Clean.Replace("é", "e\u0301").Replace("-0.", "\u22120."),
        "sep=;\n" + Clean.Replace(',', ';').Replace('.', ','),
        "Sites, \"north\n\nExported;2025-01-01\n" + Clean.Replace("\nb", "\n\n# checked\nb"),
        "```csv\n" + Clean + "```\n",
        Clean.Replace("\nb", "\ncell_id,latitude,longitude,azimuth_deg,height_m\nb"),
        "\"Cell ID\",\"LAT\",\"Long\",\"Azimuth (°)\",\"Antenna\nheight [m]\",Note\n\"Pré-1\",\"44,81\",\"-0,59\",55,\"17,4\",\"a \"\"b\"\",\nc\"\nb,44.5,-0.25,140.0,3.0E+01,5\" pipe\n",
        "HEIGHT_CM;Bearing;LNG;Lat;Name\n1740;55°;0°35'24\"W;44°48'36\"N;Pré-1\n30 m;１４０;W 0 15;44:30;b\n",
        "cell_id,latitude,longitude,azimuth,height\n,deg,deg,°,cm\nPré-1,44.81,(0.59),55,1740\nb,44.5 N,0.25-,140,\"3,000.0\"\n",
        """
        {"cellId":"Pr\u00e9-1","latitude":44.81,"longitude":-0.59,"azimuthDeg":55,"heightM":"17.4"}
        {"heightM":30,"extra":{"a":[1,"]"]},"cellId":"b","latitude":44.5,"longitude":-0.25,"azimuthDeg":140}
        """,
        """
        // exported
        [
          {"id": "Pré-1", "lat": 44.81, "lon": -0.59, "az": 55,
           "height": 17.4},
          {"id": "b", "lat": 44.5, "lon": -0.25, "az": 140, "height": 30},
        ]
        """,
        """
        {"name":"features","bbox":[0,0,1,1],"features":[
        {"type":"Feature","id":"Pré-1","geometry":{"type":"Point","coordinates":[-0.59,44.81,80]},"properties":{"azimuth":55,"height":17.4}},
        {"properties":{"azimuth":140,"height":30},"id":"b","geometry":{"coordinates":[[-0.25,44.5]],"type":"MULTIPOINT"},"type":"feature"}
        ],"type":"FeatureCollection"}
        """,
    ];

    [Theory]
    [MemberData(nameof(Texts))]
    public void Text_in_any_form(string text)
    {
        AssertSame(Samples.Text(text));
        AssertSame(new("pipe", new Trickle(Samples.Gzip(Encoding.UTF8.GetBytes(text)))));
        AssertSame(new("pipe", new Trickle([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)])));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void Unicode_in_any_encoding(string name, bool marked) =>
        AssertSame(Samples.Bytes(Encoding.GetEncoding(name).GetBytes((marked ? "\uFEFF" : "") + Clean)));

    [Fact]
    public void A_code_page_matters_only_in_an_id()
    {
        var bytes = Encoding.Latin1.GetBytes(Clean);
        Samples.IsRefused(
            () => SiteList.Read(Samples.Bytes(bytes), new()), "line 2, column \"cell_id\" is Pré-1", "--encoding windows-1252");
        AssertSame(Samples.Bytes(bytes), new() { Encoding = "windows-1252" });

        var cell = SiteList.Read(
            Samples.Bytes(Encoding.Latin1.GetBytes("id;lat;lon;Azimut (°);Fréquence;Lieu\na;44°30';1;20;800;Forêt")), new()).Items.Single();
        Assert.Equal((44.5, 20, 800), (cell.Latitude, cell.AzimuthDeg, cell.FrequencyMhz));
    }

    [Fact]
    public void A_workbook_is_searched_for_its_table()
    {
        object?[][] table =
        [
            ["Sites"], [], [null, "Cell", "Lat", "Lon", "Azimuth", "Height"], [null, "Pré-1", 44.81, -0.59, 55, "17,4"], [],
            [null, "b", 44.5, -0.25, 140, 30],
        ];
        AssertSame(Samples.Bytes(Samples.Workbook(("Notes", [["Read me"]]), ("Sites", table))));

        var twice = Samples.Workbook(("Old", table[..4]), ("New", table));
        Samples.IsRefused(() => SiteList.Read(Samples.Bytes(twice), new()), "--sheet: Old, New");
        AssertSame(Samples.Bytes(twice), new() { Sheet = "new" });
    }

    [Fact]
    public void A_file_that_was_cut_short_is_refused()
    {
        var gzip = Samples.Gzip(Encoding.UTF8.GetBytes(Clean));
        Samples.IsRefused(() => SiteList.Read(Samples.Bytes(gzip[..^12]), new()), "cut short");
        Samples.IsRefused(() => SiteList.Read(Samples.Text("""[{"id":"a","lat":1,"lon":2,"az":3},"""), new()), "cut short");
        Samples.IsRefused(() => SiteList.Read(Samples.Bytes(Samples.Workbook(("a", [["id"]]))[..200]), new()), "damaged");
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\u0089PNG\0\0\0\rIHDR", "is not text")]
    [InlineData("cell_id,latitude,longitude,azimuth_deg\n", "a header without rows")]
    [InlineData("Title, more\nid;lat;lon;dir\na;1;2;3", "line 2: the header is \"id, lat, lon, dir\", but must have azimuth_deg. Name its column with --column azimuth_deg=NAME")]
    public void What_is_no_site_list_says_so(string text, string message) =>
        Samples.IsRefused(() => SiteList.Read(Samples.Text(text), new()), message);

    private static void AssertSame(InputFile file, TableOptions? options = null)
    {
        var cells = SiteList.Read(file, options ?? new()).Items;
        foreach (var cell in cells)
            (cell.Latitude, cell.Longitude) = (Math.Round(cell.Latitude, 10), Math.Round(cell.Longitude, 10));
        Assert.Equal(Expected, cells);
    }

    /// <summary>A pipe that gives one byte at a time.</summary>
    private sealed class Trickle(byte[] bytes) : ReadOnlyStream
    {
        private int next;

        public override int Read(Span<byte> buffer)
        {
            if (next == bytes.Length || buffer.IsEmpty)
                return 0;
            buffer[0] = bytes[next++];
            return 1;
        }
    }
}
