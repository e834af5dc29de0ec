using System.CommandLine;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Spectre.Console;

namespace BeamCluster.Cli;

internal enum OutputFormat
{
    Table,
    Json,
}

/// <summary>Prints results: a table on a terminal, and JSON when piped or asked for.</summary>
internal static class Output
{
    private static JsonFormatter? formatter;

    public static Option<OutputFormat?> FormatOption() =>
        Choice.Option<OutputFormat>("--format", "How to print the result. Default: a table on a terminal, JSON when piped.");

    public static bool WantsJson(this Invocation invocation) =>
        invocation.Parsed.GetValue<OutputFormat?>("--format") is { } format
            ? format == OutputFormat.Json
            : !invocation.Terminal.OutputIsInteractive;

    /// <summary>The message as the server's JSON routes spell it, on one line.</summary>
    public static string ToJson(IMessage message) =>
        (formatter ??= new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true))).Format(message);

    public static void PrintJson(this Invocation invocation, IMessage message) => invocation.Terminal.Output.WriteLine(ToJson(message));

    public static void PrintJson(this Invocation invocation, JsonNode result) =>
        invocation.Terminal.Output.WriteLine(result.ToJsonString(new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }));

    public static string LocalTime(Google.Protobuf.WellKnownTypes.Timestamp? time) =>
        $"{time?.ToDateTime().ToLocalTime():yyyy-MM-dd HH:mm:ss}";

    /// <summary>Prints a table of plain text. Columns of numbers are set to the right.</summary>
    public static void PrintTable(this Invocation invocation, IReadOnlyList<string> headings, IEnumerable<string[]> rows)
    {
        var all = rows.ToList();
        var table = new Table().Border(TableBorder.Simple);
        foreach (var (column, heading) in headings.Index())
        {
            var numeric = all.TrueForAll(
                row => row[column] is "" or "-" || double.TryParse(row[column].TrimEnd('%', 'x'), CultureInfo.InvariantCulture, out _));
            var title = new Text(heading, new Style(decoration: Decoration.Bold));
            table.AddColumn(new TableColumn(title) { Alignment = numeric ? Justify.Right : Justify.Left });
        }

        foreach (var row in all)
            table.AddRow(row.Select(text => new Text(Terminal.Printable(text))));
        Terminal.Styled(invocation.Terminal.Output, invocation.Terminal.OutputIsInteractive).Write(table);
    }

    /// <summary>Prints names and values, one pair a line.</summary>
    public static void PrintFacts(this Invocation invocation, params IReadOnlyList<(string Name, string Value)> facts)
    {
        var width = facts.Max(fact => fact.Name.Length) + 2;
        foreach (var (name, value) in facts)
            invocation.Terminal.Output.WriteLine(Terminal.Printable(name.PadRight(width) + value));
    }
}
