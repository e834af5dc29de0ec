using System.Runtime.InteropServices;
using System.Text;
using Spectre.Console;

namespace BeamCluster.Cli;

/// <summary>The standard streams. Commands use these and never <see cref="Console"/>, so that tests can run them in the process.</summary>
internal sealed class Terminal(Stream input, Stream output, TextWriter error)
{
    public Stream Input => input;

    /// <summary>Standard output, for results that are not text.</summary>
    public Stream OutputBytes => output;

    public TextWriter Output { get; } = new StreamWriter(output, new UTF8Encoding(false), 1 << 16) { AutoFlush = true };

    public TextWriter Error => error;

    public bool OutputIsInteractive { get; init; }

    public bool ErrorIsInteractive { get; init; }

    /// <summary>
    /// Whether whoever read the output has gone, as <c>head</c> does. .NET ignores the failed writes, so endless output must ask.
    /// </summary>
    public Func<bool> OutputIsClosed { get; init; } = () => false;

    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = new UTF8Encoding(false);
        return new(Console.OpenStandardInput(), Console.OpenStandardOutput(), Console.Error)
        {
            OutputIsInteractive = !Console.IsOutputRedirected,
            ErrorIsInteractive = !Console.IsErrorRedirected,
            OutputIsClosed = StandardOutputIsClosed,
        };
    }

    /// <summary>Text from a file or a server, without the control characters that a terminal would obey.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && letter is not ('\n' or '\t') ? '\uFFFD' : letter));

    public static IAnsiConsole Styled(TextWriter writer, bool interactive)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = interactive ? AnsiSupport.Detect : AnsiSupport.No,
            Interactive = interactive ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        // A table sent to a file is not wrapped.
        console.Profile.Width = interactive && Console.WindowWidth > 0 ? Console.WindowWidth : 1000;
        return console;
    }

    private static bool StandardOutputIsClosed()
    {
        const short ErrorOrHangUp = 0x8 | 0x10;
        var standardOutput = new PollRequest(Descriptor: 1, Events: 0x4, Happened: 0);
        return !OperatingSystem.IsWindows() && Poll(ref standardOutput, 1, 0) > 0 && (standardOutput.Happened & ErrorOrHangUp) != 0;
    }

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int timeoutMs);

    private readonly record struct PollRequest(int Descriptor, short Events, short Happened);
}
