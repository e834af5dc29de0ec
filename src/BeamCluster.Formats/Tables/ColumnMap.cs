using System.Globalization;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>Where a field's values are.</summary>
/// <param name="Indexes">One column, or several that are joined.</param>
/// <param name="Title">The column as the header spells it.</param>
/// <param name="Unit">Its unit, where one was stated.</param>
/// <param name="IsVague">Whether only a vague name spoke for it.</param>
internal sealed record Column(int[] Indexes, string Title, string? Unit, bool IsVague = false);

/// <summary>Which column holds which field: by the user's word, else by the file's layout, else by name.</summary>
internal sealed class ColumnMap
{
    private readonly string[] header;
    private readonly (string Whole, string Name, string? Bracket)[] names;
    private readonly TableOptions options;
    private readonly Dictionary<Field, Column> columns = [];
    private readonly HashSet<Field> undecided = [];

    public ColumnMap(string[] header, Schema schema, TableOptions options)
    {
        (this.header, this.options) = (header, options);
        names = Array.ConvertAll(header, Parse);
        Layout = Layouts.Of(header);

        foreach (var field in schema.Fields.OrderByDescending(field => options.Columns.ContainsKey(field.Name)))
        {
            if (options.Columns.TryGetValue(field.Name, out var chosen))
                BindChosen(field, chosen);
            else if (Layout.Columns.TryGetValue(field.Name, out var indexes))
                Bind(field, indexes, isVague: false);
            else if (!BindByName(field, field.UsualNames, isVague: false))
                BindByName(field, field.VagueNames, isVague: true);
        }

        Missing = [.. schema.Required.Where(field => !columns.ContainsKey(field) && !undecided.Contains(field))];
    }

    public Layout Layout { get; }

    /// <summary>Required fields that no column could hold.</summary>
    public IReadOnlyList<Field> Missing { get; }

    /// <summary>What only the user can settle. A field here is relative to the header's line.</summary>
    public List<Violation> Doubts { get; } = [];

    public Dictionary<Field, Column> Bound => columns;

    public IEnumerable<int> Unused => Enumerable.Range(0, header.Length).Where(index => header[index].Length > 0 && !IsTaken(index));

    private static (string Whole, string Name, string? Bracket) Parse(string title)
    {
        var plain = Spelling.Plain(title);
        var open = plain.AsSpan().IndexOfAny('(', '[');
        var bracket = open > 0 ? Spelling.Key(plain.AsSpan(open)) : "";
        return (Spelling.Key(plain), Spelling.Key(open > 0 ? plain.AsSpan(0, open) : plain), bracket.Length > 0 ? bracket : null);
    }

    // Whether the name is one of these, and the unit after it: "heightinft" is height in ft.
    private static bool Matches(Field field, string[] known, string name, out string? unit)
    {
        unit = null;
        if (known.Contains(name))
            return true;
        unit = known.Where(start => name.StartsWith(start, StringComparison.Ordinal))
            .Select(start => UnitIn(field, name[start.Length..]))
            .FirstOrDefault(found => found is not null);
        // "latitudes" is a plural, not "latitude south".
        return unit is not null && !(unit == "s" && field.Units == Units.Latitude);
    }

    private static string? UnitIn(Field field, string text) =>
        field.Units?.Knows(text) == true ? text : text is ['i' or 'e', 'n', .. var unit] && field.Units?.Knows(unit) == true ? unit : null;

    private bool IsTaken(int index) => columns.Values.Any(column => column.Indexes.Contains(index));

    private bool BindByName(Field field, string[] known, bool isVague)
    {
        int[] found =
            [.. Enumerable.Range(0, header.Length).Where(index => Matches(field, known, names[index].Name, out _) && !IsTaken(index))];
        if (found.Length == 1)
            Bind(field, found, isVague);
        if (found.Length > 1)
        {
            undecided.Add(field);
            var example = header[found[0]] == header[found[1]] ? $"#{found[0] + 1}" : header[found[0]];
            Doubts.Add(new(
                field.Name,
                string.Join(" or ", found.Select(index => $"\"{header[index]}\"")),
                $"must be one column. Choose, as in --column {field.Name}=\"{example}\""));
        }

        return found.Length > 0;
    }

    private void BindChosen(Field field, string chosen)
    {
        if (chosen.Length == 0)
            return;
        int[] indexes = IndexOf(chosen) is >= 0 and var single ? [single] : [.. chosen.Split('+').Select(IndexOf)];
        if (!indexes.Contains(-1))
            Bind(field, indexes, isVague: false);
        else
        {
            Doubts.Add(
                new($"--column {field.Name}", $"\"{chosen}\"", $"must name one of the columns: {string.Join(", ", header.Take(60))}"));
        }
    }

    private int IndexOf(string title)
    {
        if (title is ['#', .. var digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var place))
            return place <= header.Length ? place - 1 : -1;
        var key = Spelling.Key(title);
        int Only(Func<int, bool> fits) => Enumerable.Range(0, header.Length).Where(fits).ToArray() is [var index] ? index : -1;
        return Only(index => header[index] == title) is >= 0 and var exact ? exact
            : Only(index => names[index].Whole == key) is >= 0 and var alike ? alike : Only(index => names[index].Name == key);
    }

    private void Bind(Field field, int[] indexes, bool isVague)
    {
        if (indexes.Length == 0)
            return;
        var title = string.Join(
            "+", indexes.Select(index => header[index].Length > 0 ? TextEncodings.AsWestern(header[index]) : $"#{index + 1}"));
        columns[field] = new(indexes, title, field.Units is null ? null : UnitOf(field, indexes[^1], title), isVague);
    }

    private string? UnitOf(Field field, int index, string title)
    {
        if (options.Units.TryGetValue(field.Name, out var stated))
            return Spelling.Key(stated);

        var (_, name, bracket) = names[index];
        // A column that the user chose may have any name, and its last word may still be a unit.
        if (!Matches(field, [.. field.UsualNames, .. field.VagueNames], name, out var suffix)
            && header[index].Split(' ', '\u00A0', '\u202F', '_', '.') is [_, .., var last])
            suffix = field.Units!.IsOftenConverted ? UnitIn(field, Spelling.Key(last)) : null;
        if (bracket is null || header[index] is JsonRows.PointLatitude or JsonRows.PointLongitude)
            return suffix;

        var unit = UnitIn(field, bracket);
        // A time's brackets often hold its format, which its values show anyway.
        if (field.Units == Units.Time)
            return unit ?? suffix;
        if (unit is null || (suffix is not null && !field.Units!.AreSame(unit, suffix)))
        {
            Doubts.Add(
                new(
                    $"the unit of \"{title}\"",
                    unit is null ? "unknown" : "stated twice",
                    $"must be one of {field.Units!.Listed}. State it with --unit {field.Name}=UNIT"));
        }

        return unit;
    }
}
