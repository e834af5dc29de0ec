using System.CommandLine;
using System.Text;
using System.Text.Json;

namespace BeamCluster.Cli.Tests;

/// <summary>A command line, run to its end in this process with its output piped.</summary>
internal sealed record CliRun(int ExitStatus, byte[] OutputBytes, string Error)
{
    public string Output => Encoding.UTF8.GetString(OutputBytes);

    public JsonElement Json => JsonElement.Parse(Succeeded().Output);

    public JsonElement[] JsonLines =>
        [.. Succeeded().Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    public static Task<CliRun> OfAsync(params string[] args) => OfAsync(Commands.Create(), Stream.Null, args);

    public static Task<CliRun> WithInputAsync(string input, params string[] args) =>
        OfAsync(Commands.Create(), new MemoryStream(Encoding.UTF8.GetBytes(input)), args);

    public static async Task<CliRun> OfAsync(Command root, Stream input, string[] args, CancellationToken cancellation = default)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        var status = await CommandRunner.RunAsync(root, args, new Terminal(input, output, TextWriter.Synchronized(error)), cancellation);
        return new(status, output.ToArray(), error.ToString());
    }

    public CliRun Succeeded()
    {
        Assert.True(ExitStatus == 0, $"Exit status {ExitStatus}: {Error}");
        return this;
    }

    /// <summary>Checks that the input was refused with status 2, no stack trace, and a message with these parts.</summary>
    public void WasRefused(params string[] parts)
    {
        Assert.True(ExitStatus == 2, $"Exit status {ExitStatus}: {Error}");
        Assert.DoesNotContain("   at ", Error);
        Assert.All(parts, part => Assert.Contains(part, Error));
    }
}
