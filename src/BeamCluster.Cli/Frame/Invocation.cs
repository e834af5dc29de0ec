using System.CommandLine;

namespace BeamCluster.Cli;

/// <summary>One run of a command.</summary>
/// <param name="Parsed">Its command line.</param>
/// <param name="Terminal">Its standard streams.</param>
/// <param name="Cancellation">Fires on Ctrl+C and SIGTERM.</param>
internal sealed record Invocation(ParseResult Parsed, Terminal Terminal, CancellationToken Cancellation)
{
    public T? Get<T>(Option<T> option) => Parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => Parsed.GetValue(argument)!;

    /// <summary>Whether the user typed the option.</summary>
    public bool Has(Option option) => Parsed.GetResult(option) is { Implicit: false };

    /// <summary>Tells the user something that is no part of the result, on standard error.</summary>
    public void Note(string text) => Terminal.Error.WriteLine(Terminal.Printable(text));

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
            Note($"warning: {warning}");
    }
}
