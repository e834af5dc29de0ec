using System.Globalization;
using System.Text.Json;

namespace BeamCluster.Cli;

/// <summary>Figures and the product's own names, so nothing in it needs quoting. Null is an empty cell.</summary>
internal sealed record StudyTable(IReadOnlyList<(string Name, string Heading)> Columns, IReadOnlyList<object?[]> Rows)
{
    public string ToCsv() =>
        string.Concat(ToText(decimals: 6).Prepend([.. Columns.Select(column => column.Name)]).Select(row => string.Join(',', row) + "\n"));

    public IEnumerable<string[]> ToText(int decimals) => Rows.Select(row => Array.ConvertAll(row, cell =>
        cell is double figure
            ? figure.ToString($"F{decimals}", CultureInfo.InvariantCulture)
            : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? ""));

    /// <summary>The rows for JSON, with names in camel case as the API has them.</summary>
    public IEnumerable<Dictionary<string, object?>> ToObjects() => Rows.Select(row => Columns.Zip(row).ToDictionary(
        cell => JsonNamingPolicy.CamelCase.ConvertName(CultureInfo.InvariantCulture.TextInfo.ToTitleCase(cell.First.Name).Replace("_", "")),
        cell => cell.Second));
}
