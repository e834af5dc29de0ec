using System.Text.Json;

namespace BeamCluster.Cli.Tests;

[Collection<OnCliServer>]
public sealed class SolveCommandTests(CliServer fixture)
{
    private const string Small = """{"id":"small","array":{"columns":8},"hotspots":[{"azimuthDeg":20,"snrDb":0,"users":1}]}""";

    [Fact]
    public async Task Each_problem_gets_a_line_that_matches_the_reference()
    {
        var answers = File.ReadLines(
            Repository.PathOf("tests/reference/problems/k4-l1.answers.jsonl")).Select(line => JsonElement.Parse(line)).ToArray();
        var lines =
            (await CliRun.OfAsync("solve", Repository.PathOf("tests/reference/problems/k4-l1.jsonl"), "--method", "sbc", "--bound")).JsonLines;
        Assert.Equal(
            answers.Select(answer => answer.GetProperty("id").GetString()), lines.Select(line => line.GetProperty("id").GetString()));
        Assert.All(lines.Zip(answers), pair =>
        {
            Assert.Equal(
                ("sbc", "completed"), (pair.First.GetProperty("method").GetString(), pair.First.GetProperty("stopReason").GetString()));
            Assert.Equal(pair.Second.GetProperty("sbc").GetDouble(), pair.First.GetProperty("utilityBpsHz").GetDouble(), 1e-6);
            Assert.Equal(pair.Second.GetProperty("upperBound").GetDouble(), pair.First.GetProperty("upperBoundBpsHz").GetDouble(), 1e-4);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_bad_problem_is_named_and_the_others_are_solved(bool onServer)
    {
        string[] args = onServer ? fixture.Cli.On("solve", "-") : ["solve", "-"];
        var run = await CliRun.WithInputAsync($"{Small}\n{{\"hotspots\":[]}}\n{{\"beams\":2}}\n{{\"id\":\n{Small}\n", args);
        run.WasRefused("line 2: ", "hotspots", "line 3: ", "Unknown field: beams", "line 4: ", "3 of 5 problems");
        // Eight elements give one hotspot a gain of 8.
        Assert.Equal(
            2,
            run.Output.Split('\n').Count(
                line => line.Length > 0 && Math.Abs(
                    JsonElement.Parse(line).GetProperty("utilityBpsHz").GetDouble() - Math.Log2(9)) < 1e-6));
    }

    [Fact]
    public async Task The_options_reach_the_solver_here_and_on_a_server()
    {
        var path = Repository.PathOf("examples/problem.json");
        async Task<string> Field(string name, params string[] args) =>
            (await CliRun.OfAsync(["solve", path, .. args])).Json.GetProperty(name).ToString();
        string[] trials = ["--method", "posbc", "--trials", "20"];
        Assert.Equal(await Field("beams", [.. trials, "--seed", "5"]), await Field("beams", fixture.Cli.On([.. trials, "--seed", "5"])));
        Assert.NotEqual(await Field("beams", [.. trials, "--seed", "5"]), await Field("beams", [.. trials, "--seed", "6"]));
        Assert.NotEqual(await Field("beams"), await Field("beams", "--objective", "fair"));
        Assert.Equal("iteration-limit", await Field("stopReason", "--method", "gp", "--gp-max-iterations", "2"));
        Assert.Equal("deadline", await Field("stopReason", "--time-limit", "0ms"));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("lat,lon\n1,2\n", "line 1 is lat,lon")]
    [InlineData(Small, "trials is -1", "--trials", "-1")]
    [InlineData(Small, "--time-limit is soon", "--time-limit", "soon")]
    [InlineData(Small, "--threads is 0", "--threads", "0")]
    public async Task Bad_input_is_refused_once(string input, string message, params string[] flags)
    {
        var run = await CliRun.WithInputAsync(input, ["solve", "-", .. flags]);
        run.WasRefused(message);
        Assert.Single(run.Error.Trim().Split('\n'));
    }

    [Fact]
    public async Task It_answers_a_pipe_line_by_line_and_loads_no_server_code()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The loaded assemblies are read from /proc.");
        await using var solve = new ChildProcess([ChildProcess.BeamCluster, "solve", "-"]);
        await solve.Process.StandardInput.WriteLineAsync(Small);
        await Wait.UntilAsync(() => solve.Output.Contains("utilityBpsHz", StringComparison.Ordinal));

        var loaded = (await File.ReadAllLinesAsync($"/proc/{solve.Process.Id}/maps")).Select(Path.GetFileName).Distinct().ToArray();
        Assert.Contains("BeamCluster.Beamforming.dll", loaded);
        Assert.DoesNotContain(
            loaded, name => name!.Contains("Orleans", StringComparison.Ordinal) || name.Contains("AspNetCore", StringComparison.Ordinal));

        await solve.SignalAsync("TERM");
        Assert.Equal(1, await solve.ExitAsync());
    }
}
