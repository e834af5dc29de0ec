using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace BeamCluster.Cli;

/// <summary>Turns a command line into an exit status: 0 done, 1 failed, 2 bad usage or input.</summary>
internal static class CommandRunner
{
    public static async Task<int> RunAsync(Command root, IReadOnlyList<string> args, Terminal terminal, CancellationToken cancellation)
    {
        root.Add(new HelpOption("--help", "-h"));
        root.Add(new VersionOption());
        // A cell id may start with @, so that is not taken for a file of arguments.
        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var command = parsed.CommandResult.Command as CliCommand;

        if (parsed.Action is ParseErrorAction)
            return RefuseUsage(parsed, terminal);
        if (parsed.Action != command?.Action || command?.Work is null)
            return WriteHelp(parsed, terminal.Output);

        try
        {
            await command.Work(new(parsed, terminal, cancellation));
            return 0;
        }
        catch (Exception exception)
        {
            var failure = Failure.Of(exception, cancellation.IsCancellationRequested);
            terminal.Error.WriteLine($"error: {Terminal.Printable(failure.Message)}");
            return failure.ExitStatus;
        }
    }

    private static int RefuseUsage(ParseResult parsed, Terminal terminal)
    {
        var path = new List<string>();
        for (var command = parsed.CommandResult.Command; command != parsed.RootCommandResult.Command; command = (Command)command.Parents.First())
            path.Insert(0, command.Name);

        if (parsed.CommandResult.Command.Action is null && parsed.UnmatchedTokens.Count == 0)
        {
            WriteHelp(parsed.RootCommandResult.Command.Parse([.. path, "--help"]), terminal.Error);
            return Failure.BadInput;
        }

        foreach (var error in parsed.Errors)
            terminal.Error.WriteLine($"error: {Terminal.Printable(error.Message)}");
        terminal.Error.WriteLine($"See '{string.Join(' ', ["beamcluster", .. path])} --help'.");
        return Failure.BadInput;
    }

    private static int WriteHelp(ParseResult parsed, TextWriter writer)
    {
        parsed.Invoke(new InvocationConfiguration { Output = writer });
        if (parsed.Action is HelpAction && parsed.CommandResult.Command is CliCommand command)
        {
            writer.WriteLine("Examples:");
            foreach (var example in command.Examples)
                writer.WriteLine($"  beamcluster {example}");
        }

        return 0;
    }
}
