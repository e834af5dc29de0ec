using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>Looks for the first line that names every required field, under any titles, and says what was nearest if none does.</summary>
internal sealed class HeaderSearch(string fileName, Schema schema, TableOptions options)
{
    private const int MostLinesAbove = 100;

    private (string[] Names, ColumnMap Map, long Line)? nearest;
    private bool sawBinary, sawText;

    public bool Exhausted => LinesAbove >= MostLinesAbove;

    /// <summary>The lines with text that were passed over.</summary>
    public int LinesAbove { get; private set; }

    /// <summary>The header's line, or 0 for a file without one.</summary>
    public long Line { get; private set; }

    public void Restart() => LinesAbove = 0;

    /// <summary>The columns' names if the row is the header, or the first row of a file without one.</summary>
    public (string[] Names, bool RowIsData)? Offer(Row row)
    {
        if (row.FilledCount is 0 or > 5000)
            return null;
        var values = row.ToArray();
        var implied = Layouts.HeaderImpliedBy(values) ?? (HoldsPositionAtChosenPlaces(values) ? Array.ConvertAll(values, _ => "") : null);
        var names = implied ?? values;
        return Fits(names, row.Line) ? (names, RowIsData: (Line = implied is null ? row.Line : 0) == 0) : null;
    }

    public bool Fits(string[] names, long line)
    {
        var map = new ColumnMap(names, schema, options);
        if (nearest is not { } best || (map.Missing.Count, -names.Length).CompareTo((best.Map.Missing.Count, -best.Names.Length)) < 0)
            nearest = (names, map, line);
        return map.Missing.Count == 0;
    }

    public void Pass(string line)
    {
        sawBinary |= line.Contains('\0', StringComparison.Ordinal);
        if (line.AsSpan().Trim(" \t,;\"").IsEmpty)
            return;
        sawText = true;
        LinesAbove++;
    }

    public InvalidInputException NotFound()
    {
        var wanted = string.Join(", ", schema.Required.Select(field => field.Name));
        if (nearest is not var (names, map, line) || (sawBinary && map.Missing.Count == schema.Required.Length))
        {
            var found = sawBinary ? "not text" : sawText ? "not a table" : "empty";
            return new(fileName, found, $"must be a {schema.What} as CSV, TSV, xlsx, JSON Lines or GeoJSON, with {wanted}");
        }

        var misnamed = map.Doubts.Where(doubt => doubt.Field.StartsWith("--column", StringComparison.Ordinal)).ToArray();
        if (misnamed.Length > 0)
            return new([.. misnamed.Select(doubt => doubt with { Field = $"{fileName} line {line}: {doubt.Field}" })]);

        var first = map.Missing[0];
        var wayOut = first == Fields.Azimuth
            ? $"Name its column with --column {first.Name}=NAME, or give every site three sectors with --sectors 3"
            : $"Name a column with --column {first.Name}=NAME, or with --column {first.Name}=#2 where there is no header";
        var shown = string.Join(", ", names.Take(40).Select(name => InputRules.Describe(TextEncodings.AsWestern(name))));
        var missing = string.Join(" and ", map.Missing.Select(field => field.Name));
        return new([new Violation($"{fileName} line {line}: the header", $"\"{shown}\"", $"must have {missing}. {wayOut}")]);
    }

    // With columns chosen by their place, a first line that has a number for its latitude is no header.
    private bool HoldsPositionAtChosenPlaces(string[] values) =>
        options.Columns.GetValueOrDefault("latitude") is ['#', .. var digits] && int.TryParse(
            digits, out var place) && place >= 1 && place <= values.Length
        && (Numbers.Read(values[place - 1]) is not null || Numbers.ReadDegrees(values[place - 1], "NS") is not null);
}
