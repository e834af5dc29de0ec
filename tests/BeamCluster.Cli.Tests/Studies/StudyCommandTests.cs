using System.Globalization;
using System.Xml.Linq;

namespace BeamCluster.Cli.Tests;

public sealed class StudyCommandTests
{
    [Theory]
    [InlineData("trials", "trials.csv trials-drops.csv trials-k4.svg trials-k16.svg")]
    [InlineData("runtime", "runtime.csv runtime-drops.csv runtime.svg")]
    [InlineData("cdf", "cdf.csv cdf-drops.csv cdf.svg cdf-one-beam.svg")]
    public async Task A_study_writes_a_summary_that_is_the_mean_of_its_drops(string study, string files)
    {
        using var folder = new TempFolder();
        var result = (await CliRun.OfAsync("study", study, "--drops", "5", "--out", folder.PathOf("new"))).Json;

        Assert.Equal(files.Split(' '), result.GetProperty("files").EnumerateArray().Select(file => Path.GetFileName(file.GetString())));
        var (summary, drops) = (Read(folder.PathOf($"new/{study}.csv")), Read(folder.PathOf($"new/{study}-drops.csv")));
        Assert.Equal(5, drops.Length);
        Assert.Contains(summary, row => row["method"] == "auto");
        foreach (var (row, printed) in summary.Zip(result.GetProperty("rows").EnumerateArray()))
        {
            var column = $"k{row["hotspots"]}_l{row["beams"]}_{row["method"].Replace('-', '_')}_{row["trials"]}_bps_hz".Replace("__", "_");
            Assert.Equal(drops.Average(drop => Number(drop[column])), Number(row["utility_bps_hz"]), 1e-5);
            Assert.Equal(Number(row["utility_bps_hz"]), printed.GetProperty("utilityBpsHz").GetDouble(), 1e-5);
            Assert.True(Number(row["gap_bps_hz"]) >= 0);
        }

        Assert.All(Directory.GetFiles(folder.PathOf("new"), "*.svg"), figure => Assert.Contains("auto", XDocument.Load(figure).Root!.Value));
    }

    [Fact]
    public async Task The_patterns_show_gp_nulling_the_other_sections_hotspots_where_sbc_does_not()
    {
        using var folder = new TempFolder();
        (await CliRun.OfAsync("study", "patterns", "--out", folder.Path)).Succeeded();

        var onTheRight = Read(folder.PathOf("patterns-gains.csv")).Where(row => Number(row["azimuth_deg"]) is 10 or 40).ToArray();
        Assert.True(onTheRight.Max(row => Number(row["k4_l2_gp_beam0_db"])) < onTheRight.Max(row => Number(row["k4_l2_sbc_beam0_db"])) - 10);
        Assert.All(onTheRight, row => Assert.InRange(Number(row["k4_l2_gp_beam1_db"]), 0, 9));
        Assert.Equal(4, Directory.GetFiles(folder.Path, "*.svg").Length);
    }

    [Theory]
    [InlineData("cdf", "9", "cdf-drops.csv")]
    [InlineData("patterns", "1", "patterns-gains.csv")]
    public async Task A_server_gives_the_same_tables(string study, string drops, string table)
    {
        await using var server = await TestServer.StartAsync();
        using var folder = new TempFolder();
        (await CliRun.OfAsync("study", study, "--drops", drops, "--seed", "5", "--out", folder.PathOf("here"))).Succeeded();
        (await CliRun.OfAsync("study", study, "--drops", drops, "--seed", "5", "--out", folder.PathOf("there"), "--server", server.Address.ToString())).Succeeded();
        Assert.Equal(File.ReadAllText(folder.PathOf($"here/{table}")), File.ReadAllText(folder.PathOf($"there/{table}")));
    }

    [Fact]
    public async Task Mistakes_are_refused_before_any_work()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder.PathOf("file"), "");
        (await CliRun.OfAsync("study", "everything", "--out", folder.Path)).WasRefused("trials, runtime, cdf, patterns");
        (await CliRun.OfAsync("study", "cdf", "--drops", "0", "--out", folder.Path)).WasRefused("drops is 0", "from 1 to 100000");
        (await CliRun.OfAsync("study", "patterns", "--drops", "7", "--out", folder.Path)).WasRefused("one fixed drop");
        (await CliRun.OfAsync("study", "cdf", "--threads", "0", "--out", folder.Path)).WasRefused("--threads is 0");
        (await CliRun.OfAsync("study", "cdf", "--out", folder.PathOf("file"))).WasRefused("must name a folder");
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Dictionary<string, string>[] Read(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(line => lines[0].Zip(line).ToDictionary())];
    }
}
