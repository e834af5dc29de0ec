using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>
/// The one reader of users' tables. It finds the kind of file, its header and its columns, and then hands out one row at a
/// time, in constant memory. <see cref="RowReader"/> reads the values.
/// </summary>
internal sealed class Table : IDisposable
{
    private readonly Schema schema;
    private readonly TableOptions options;
    private readonly IRowSource source;
    private readonly List<string> remarks = [];
    private string[] header = [];
    private int usedWidth;
    private bool pastFirstRow;

    /// <exception cref="InvalidInputException">The file has no header, or its columns can be read in two ways.</exception>
    public Table(InputFile file, Schema schema, TableOptions options)
    {
        (Name, this.schema, this.options) = (file.Name, schema, options);
        CheckUnits();
        source = SourceOf(file, options);
        var search = new HeaderSearch(Name, schema, options);
        source.FindHeader(search);
        Map = MapColumns(search.Line > 0 ? $"{Name} line {search.Line}" : Name);
        if (search.LinesAbove > 0 && search.Line > 0)
            remarks.Add($"The header is on line {search.Line}. What is above it was not read.");
    }

    public string Name { get; }

    public ColumnMap Map { get; private set; }

    public IReadOnlyList<string> Header => header;

    /// <summary>The next row with any content, valid until the next call; null at the end.</summary>
    public Row? Next()
    {
        while (source.Next() is { } row)
        {
            if (source.Header.Count != header.Length)
                Map = MapColumns($"{Name} line {row.Line}");
            if (IsEmpty(row) || RepeatsHeader(row))
                continue;
            var isFirst = !pastFirstRow;
            pastFirstRow = true;
            if (isFirst && TakeUnits(row))
                continue;
            row.Damage ??= ShapeFault(row);
            return row;
        }

        return null;
    }

    /// <summary>How the file was understood, for the user.</summary>
    /// <param name="alsoUsed">Columns that the caller read by itself.</param>
    public IEnumerable<string> Describe(IReadOnlyCollection<int>? alsoUsed = null)
    {
        var bound = schema.Fields.Where(Map.Bound.ContainsKey).Select(field => (field.Name, Column: Map.Bound[field])).Select(pair =>
            pair.Column.Title == pair.Name && !options.Units.ContainsKey(pair.Name) ? pair.Name
            : $"{pair.Name} = \"{pair.Column.Title}\"{(pair.Column.Unit is { } unit && unit is not ("deg" or "dd") ? $" in {unit}" : "")}");
        yield return $"{Name}: {source.Kind}{(Map.Layout.Name is { } layout ? $", from {layout}" : "")}. Columns: {string.Join(", ", bound)}.";

        var unused = Map.Unused.Except(alsoUsed ?? []).Select(
            index => InputRules.Describe(TextEncodings.AsWestern(header[index]))).ToArray();
        if (unused.Length > 0)
            yield return $"Not used: {string.Join(", ", unused.Take(30))}{(unused.Length > 30 ? $" and {unused.Length - 30} more" : "")}.";
        foreach (var remark in remarks)
            yield return remark;
    }

    public void Dispose() => source.Dispose();

    private static IRowSource SourceOf(InputFile file, TableOptions options)
    {
        if (SheetRows.StartsLikeWorkbook(file.Content.Peek(4)))
            return new SheetRows(file, options.Sheet);
        var text = new TextInput(file, options.Encoding);
        return JsonRecords.StartsLikeJson(text) ? new JsonRows(text) : new DelimitedRows(text);
    }

    private static bool IsEmpty(Row row)
    {
        for (var column = 0; column < row.FilledCount; column++)
        {
            if (row[column] is not ("" or "-"))
                return false;
        }

        return row.Damage is null;
    }

    private void CheckUnits()
    {
        foreach (var field in schema.Fields)
        {
            if (options.Units.TryGetValue(field.Name, out var unit) && field.Units?.Knows(Spelling.Key(unit)) != true)
            {
                throw new InvalidInputException(
                    $"--unit {field.Name}",
                    unit,
                    field.Units is null ? "must be left out for text" : $"must be one of {field.Units.Listed}");
            }
        }
    }

    private ColumnMap MapColumns(string place)
    {
        header = [.. source.Header];
        var map = new ColumnMap(header, schema, options);
        if (map.Doubts.Count > 0)
            throw new InvalidInputException([.. map.Doubts.Select(doubt => doubt with { Field = $"{place}: {doubt.Field}" })]);
        usedWidth = 1 + map.Bound.Values.SelectMany(column => column.Indexes).DefaultIfEmpty().Max();
        return map;
    }

    // Logs that were joined end to end.
    private bool RepeatsHeader(Row row)
    {
        for (var column = 0; column < usedWidth; column++)
        {
            if (!row[column].SequenceEqual(header[column]))
                return false;
        }

        return row.Damage is null && header[usedWidth - 1].Length > 0;
    }

    // A row under the header that has units where numbers belong.
    private bool TakeUnits(Row row)
    {
        var units = Map.Bound.Where(pair => pair.Key.Units is not null).Select(
            pair => (Field: pair.Key, Unit: Spelling.Key(row[pair.Value.Indexes[^1]]))).ToArray();
        if (!units.Any(pair => pair.Field.Units!.Knows(pair.Unit))
            || !units.All(
                pair => pair.Unit.Length == 0
                    || pair.Field.Units!.Knows(pair.Unit) || (pair.Field.Units == Units.Time && char.IsLetter(pair.Unit[0]))))
        {
            return false;
        }

        foreach (var (field, unit) in units.Where(pair => pair.Field.Units!.Knows(pair.Unit) && !options.Units.ContainsKey(pair.Field.Name)))
        {
            var column = Map.Bound[field];
            if (column.Unit is { } named && !field.Units!.AreSame(named, unit))
            {
                throw new InvalidInputException(
                    $"{Name} line {row.Line}: the unit of \"{column.Title}\"",
                    unit,
                    $"must agree with its name. State it with --unit {field.Name}=UNIT");
            }

            Map.Bound[field] = column with { Unit = unit };
        }

        remarks.Add($"Line {row.Line} was read as units.");
        return true;
    }

    private (string, string)? ShapeFault(Row row)
    {
        if (!source.IsDelimited)
            return null;
        if (row.FilledCount > header.Length && !Map.Layout.IsRagged)
            return ($"a row of {row.FilledCount} fields", $"must have {header.Length} like the header. A decimal comma needs quotes");
        return row.Count < usedWidth
            ? ($"a row of {row.Count} fields", $"must have {header.Length} like the header. A missing value keeps its separator")
            : null;
    }
}
