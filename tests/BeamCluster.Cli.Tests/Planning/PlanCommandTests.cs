using System.IO.Compression;
using System.Text.Json;
using System.Xml.Linq;
using BeamCluster.Beamforming;
using static System.FormattableString;

namespace BeamCluster.Cli.Tests;

public sealed class PlanCommandTests : IDisposable
{
    private const string Markup = "<b>&\"x\"";

    private static readonly GroundFrame Town = new(new(48.2, 16.37));

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task It_writes_the_plan_the_table_the_pictures_and_GeoJSON()
    {
        var summary = (await PlanAsync("--cells", Cells(), "--hotspots", Hotspots(), "--beams", "3", "--background", "0")).Json;

        var plan = Read("plan.json");
        Assert.Equal(["west", Markup], plan.GetProperty("cells").EnumerateArray().Select(cell => cell.GetProperty("cellId").GetString()));
        Assert.All(plan.GetProperty("cells").EnumerateArray(), cell =>
            Assert.Equal([48, 48, 48], cell.GetProperty("beams").EnumerateArray().Select(beam => beam.GetProperty("re").GetArrayLength())));
        Assert.Equal(
            [(Markup, 1), ("west", 0), ("west", 1), (Markup, 0)],
            plan.GetProperty("hotspots").EnumerateArray()
                .Select(hotspot => (hotspot.GetProperty("cellId").GetString(), hotspot.GetProperty("section").GetInt32())));
        Assert.True(Total(plan, "optimized") > 2 * Total(plan, "passive"));
        Assert.Equal(Total(plan, "optimized"), Total(summary, "optimized"));
        Assert.Contains(Invariant($"\nalone,{Total(plan, "alone")},"), File.ReadAllText(Out("summary.csv")));

        var features = Read("plan.geojson").GetProperty("features").EnumerateArray()
            .ToLookup(feature => feature.GetProperty("properties").GetProperty("kind").GetString());
        Assert.Equal([("cell", 2), ("section", 4), ("hotspot", 4), ("link", 4)], features.Select(kind => (kind.Key, kind.Count())));
        Assert.Equal([16.37, 48.2], Coordinates(features["cell"].First()).Deserialize<double[]>()!);
        Assert.All(features["section"].Select(feature => Coordinates(feature)[0].Deserialize<double[][]>()!), ring =>
        {
            Assert.Equal(ring[0], ring[^1]);
            Assert.True(ring.Zip(ring.Skip(1), (a, b) => (a[0] - b[0]) * (a[1] + b[1])).Sum() > 0, "An outer ring runs counter-clockwise.");
        });

        Assert.Contains(Markup, XDocument.Load(Out("sinr.svg")).Descendants()
            .Where(element => element.Name.LocalName == "text").Select(text => text.Value));
        Assert.Contains("Each cell alone", XDocument.Load(Out("throughput-cdf.svg")).Root!.Value);

        // A quarter of the way along the line between the masts, each passive cell has its own colour: its place in the list.
        var rasters = Rasters("best-server.svg");
        var middle = rasters[0][rasters[0].Length / 2];
        Assert.Equal((0, 1), (middle[middle.Length * 95 / 240], middle[middle.Length * 145 / 240]));
        Assert.NotEqual(middle, rasters[1][rasters[1].Length / 2]);
    }

    [Fact]
    public async Task Raw_locations_are_clustered_and_those_far_from_every_cell_are_counted()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 400).Select(i => Place(i % 2 * 400 + 300 + 20 * random.NextDouble(), 20 * random.NextDouble()));

        var run = await PlanAsync(
            "--cells", Cells(), "--locations", Write("log.csv", ["lat,lon", .. rows, "16.37,48.2", "north,16.37"]), "--format", "table");

        Assert.Contains("Each cell alone", run.Succeeded().Output);
        Assert.Contains("Clustered 400 locations into 2 hotspots.", run.Error);
        Assert.Contains("Skipped 1 row more than 35 km from every cell: latitude and longitude seem to be swapped.", run.Error);
        Assert.Equal([200, 200], Read("plan.json").GetProperty("hotspots").EnumerateArray()
            .Select(hotspot => hotspot.GetProperty("ground").GetProperty("users").GetDouble()));
    }

    [Fact]
    public async Task A_logs_times_play_no_part_and_its_missing_users_are_noted()
    {
        var log = Write("log.csv", ["lat,lon,time,users", $"{Place(300, 0)},01/02/2025 10:00,4", $"{Place(302, 0)},soon,"]);

        var run = (await PlanAsync("--cells", Cells(), "--locations", log)).Succeeded();

        Assert.Contains("Rows without users, which count as one: 1.", run.Error);
        Assert.Equal(5, Read("plan.json").GetProperty("hotspots").EnumerateArray()
            .Sum(hotspot => hotspot.GetProperty("ground").GetProperty("users").GetDouble()));
    }

    [Fact]
    public async Task A_cell_can_stay_passive_under_the_papers_method()
    {
        (await PlanAsync("--cells", Cells(), "--hotspots", Hotspots(), "--passive", "west", "--method", "gp", "--objective", "rate"))
            .Succeeded();

        var cells = Read("plan.json").GetProperty("cells");
        Assert.True(cells[0].GetProperty("passive").GetBoolean());
        Assert.Equal([1], Assert.Single(cells[0].GetProperty("beams").EnumerateArray()).GetProperty("re").Deserialize<double[]>()!);
        Assert.Equal(2, cells[1].GetProperty("beams").GetArrayLength());
    }

    [Fact]
    public async Task Bordeauxs_masts_with_simulated_crowds_gain_over_passive_antennas_and_over_each_cell_alone()
    {
        var sites = Repository.OutsideData("bordeaux/emitters.csv");
        var random = new Random(2);
        var crowds = File.ReadLines(sites).Skip(1).Select(line => line.Split(';')).SelectMany(row => Enumerable.Range(0, 3).Select(_ =>
            Invariant($"{double.Parse(row[25], null) + 0.006 * (random.NextDouble() - 0.5)},{double.Parse(row[26], null) + 0.008 * (random.NextDouble() - 0.5)},{random.Next(5, 41)}")));

        (await PlanAsync("--cells", sites, "--hotspots", Write("simulated-crowds.csv", ["latitude,longitude,users", .. crowds])))
            .Succeeded();

        var plan = Read("plan.json");
        Assert.Equal(88, plan.GetProperty("cells").GetArrayLength());
        Assert.True(Total(plan, "optimized") > 2.5 * Total(plan, "passive"));
        Assert.True(plan.GetProperty("optimized").GetProperty("fairUserBpsHz")
            .GetDouble() > 1.15 * plan.GetProperty("alone").GetProperty("fairUserBpsHz").GetDouble());
    }

    [Theory]
    [InlineData("--beams", "17", "--beams is 17, but must be from 1 to 16")]
    [InlineData("--background", "1", "--background is 1, but must be from 0 to under 1")]
    [InlineData("--method", "sdr", "must be one of auto, gp")]
    [InlineData("--passive", "west,nowhere", "is nowhere, but must name a cell of the plan")]
    [InlineData("--locations", "log.csv", "either --hotspots or --locations")]
    [InlineData("--threads", "0", "--threads is 0")]
    public async Task Bad_options_are_refused_and_nothing_is_written(string option, string value, string message)
    {
        (await PlanAsync("--cells", Cells(), "--hotspots", Hotspots(), option, value)).WasRefused(message);

        Assert.False(Directory.Exists(Out("")));
    }

    private static double Total(JsonElement plan, string design) => plan.GetProperty(design).GetProperty("totalBpsHz").GetDouble();

    private static JsonElement Coordinates(JsonElement feature) => feature.GetProperty("geometry").GetProperty("coordinates");

    private static string Place(double eastM, double northM) =>
        Town.PlaceOf(new(eastM, northM)) is var place ? Invariant($"{place.Latitude:F8},{place.Longitude:F8}") : "";

    private Task<CliRun> PlanAsync(params string[] args) => CliRun.OfAsync(["plan", "--out", Out(""), "--effort", "quick", .. args]);

    private string Cells() =>
        Write("cells.csv", ["cell_id,latitude,longitude,azimuth_deg", $"west,{Place(0, 0)},90", $"\"<b>&\"\"x\"\"\",{Place(1000, 0)},270"]);

    private string Hotspots() =>
        Write("hotspots.csv", ["latitude,longitude,users,radius_m", $"{Place(700, 150)},10,0",
            $"{Place(300, 120)},20,10", $"{Place(250, -100)},15,0", $"{Place(750, -110)},5,0"]);

    private string Write(string name, string[] lines)
    {
        File.WriteAllLines(folder.PathOf(name), lines);
        return folder.PathOf(name);
    }

    private string Out(string name) => Path.Combine(folder.Path, "out", name);

    private JsonElement Read(string name) => JsonElement.Parse(File.ReadAllText(Out(name)));

    /// <summary>The rows of each PNG in a picture.</summary>
    private byte[][][] Rasters(string name)
    {
        var images = XDocument.Load(Out(name)).Descendants().Attributes("href")
            .Select(link => Convert.FromBase64String(link.Value.Split(',')[1])).ToArray();
        Assert.Equal(2, images.Length);
        return Array.ConvertAll(images, png =>
        {
            using var rows = new MemoryStream();
            using var packed = new ZLibStream(new MemoryStream(png[(png.AsSpan().IndexOf("IDAT"u8) + 4)..]), CompressionMode.Decompress);
            packed.CopyTo(rows);
            return rows.ToArray().Chunk(1 + (png[18] << 8) + png[19]).ToArray();
        });
    }
}
