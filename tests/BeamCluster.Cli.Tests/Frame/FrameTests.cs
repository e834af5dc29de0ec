using System.CommandLine;
using System.CommandLine.Parsing;
using BeamCluster.Beamforming;

namespace BeamCluster.Cli.Tests;

public sealed class FrameTests
{
    [Fact]
    public async Task Every_command_shows_examples_of_itself_that_parse()
    {
        foreach (var (path, command) in Descendants(Commands.Create(), []))
        {
            var examples = Assert.IsType<CliCommand>(command).Examples;
            Assert.NotEmpty(examples);
            var help = (await CliRun.OfAsync([.. path, "--help"])).Succeeded().Output;
            foreach (var example in examples)
            {
                var words = CommandLineParser.SplitCommandLine(example).TakeWhile(word => word is not (">" or "<" or "|")).ToArray();
                Assert.Contains($"  beamcluster {example}", help);
                Assert.Equal(path, words[..path.Length]);
                Assert.Empty(Commands.Create().Parse(words).Errors.Select(error => $"{example}: {error.Message}"));
            }
        }
    }

    [Fact]
    public async Task A_wrong_choice_lists_the_right_ones() =>
        (await RunAsync(_ => Task.CompletedTask, "--format", "xml")).WasRefused("--format is xml", "table, json", "beamcluster try --help");

    [Fact]
    public async Task Bad_input_is_status_2() =>
        (await RunAsync(_ => throw new InvalidInputException("users", -1, "must be above 0")))
            .WasRefused("users is -1, but must be above 0");

    [Fact]
    public async Task A_failure_is_status_1_and_leaves_the_output_empty()
    {
        var run = await RunAsync(_ => throw new CommandFailedException("The disk is \e[2Jfull."));
        Assert.Equal((1, "", "error: The disk is \uFFFD[2Jfull."), (run.ExitStatus, run.Output, run.Error.Trim()));
    }

    [Fact]
    public async Task Piped_output_is_json_unless_a_table_is_asked_for()
    {
        Assert.Equal("[red]a", (await RunAsync(Print)).Json.GetProperty("cellId").GetString());
        Assert.Matches(@"Cell[^{]*\[red\]a", (await RunAsync(Print, "--format", "table")).Output);

        static Task Print(Invocation invocation)
        {
            if (invocation.WantsJson())
                invocation.PrintJson(new V1.Cell { CellId = "[red]a" });
            else
                invocation.PrintTable(["Cell"], [["[red]a"]]);
            return Task.CompletedTask;
        }
    }

    private static Task<CliRun> RunAsync(Func<Invocation, Task> work, params string[] args) => CliRun.OfAsync(
        new CliCommand("beamcluster", "") { new CliCommand("try", "") { Output.FormatOption() }.Does(work) },
        Stream.Null,
        ["try", .. args]);

    private static IEnumerable<(string[] Path, Command Command)> Descendants(Command parent, string[] path) =>
        parent.Subcommands.SelectMany(command => Descendants(command, [.. path, command.Name]).Prepend(([.. path, command.Name], command)));
}
