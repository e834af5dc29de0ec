using System.Text.RegularExpressions;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>Why a row cannot be used.</summary>
/// <param name="Reason">A few words that like faults share, to count them by.</param>
/// <param name="Violation">The line, the column, the value and the rule.</param>
internal sealed record RowFault(string Reason, Violation Violation);

/// <summary>
/// Reads a table's values row by row. A bad value spoils its row, which <see cref="Fault"/> then tells. A value with two
/// readings ends the whole reading, since later rows would be misread too.
/// </summary>
internal sealed partial class RowReader : IDisposable
{
    private readonly TableOptions options;
    private readonly Projection? projection;
    private readonly Field latitude, longitude;
    private readonly TimeReader times;
    private bool sawDecimalComma;

    /// <param name="file">The file.</param>
    /// <param name="schema">Its fields, with latitude and longitude among the required.</param>
    /// <param name="options">The user's word.</param>
    public RowReader(InputFile file, Schema schema, TableOptions options)
    {
        (this.options, projection, times) = (options, Projections.Of(options), new(options));
        if (projection is not null)
            schema = schema with { Required = Array.ConvertAll(schema.Required, InMetres) };
        (latitude, longitude) =
            (schema.Required.First(field => field.Name == "latitude"), schema.Required.First(field => field.Name == "longitude"));
        Table = new(file, schema, options);

        if (options.Crs is null && projection is null && Table.Map.Bound[latitude] is { IsVague: true } north)
        {
            throw new InvalidInputException(
                $"{file.Name}: the position", $"in \"{Table.Map.Bound[longitude].Title}\" and \"{north.Title}\"",
                "needs its projection. " +
                "Give --crs, as in --crs EPSG:32630 for UTM metres or --crs EPSG:4326 for degrees, " +
                "or --origin LATITUDE,LONGITUDE for local metres");
        }
    }

    public Table Table { get; }

    public Row Row { get; private set; } = new();

    /// <summary>The first thing found wrong with this row.</summary>
    public RowFault? Fault { get; private set; }

    /// <summary>The zone in which times were read, once one had none.</summary>
    public string? AssumedZone => times.AssumedZone;

    public bool Next()
    {
        if (Table.Next() is not { } row)
            return false;
        (Row, Fault) = (row, null);
        if (row.Damage is var (value, rule))
            Fault = new("malformed row", new($"{Table.Name} line {row.Line}", InputRules.Describe(value), rule));
        return true;
    }

    public bool Has(Field field) => Table.Map.Bound.ContainsKey(field);

    /// <summary>A field as it is written; empty when it is missing. Of joined columns, a part that is missing is a question mark.</summary>
    public ReadOnlySpan<char> Raw(Field field) => Table.Map.Bound.TryGetValue(field, out var column) ? Raw(field, column) : [];

    /// <summary>An id, which other files and the server must see spelled the same.</summary>
    public string? Id(Field field)
    {
        var text = Raw(field);
        if (TextEncodings.HasStrayBytes(text))
            throw Doubt(field, "is not in UTF-8, so it may be misread. Give the file's code page, as in --encoding windows-1252");
        if (text.Contains('+') && Exponent().IsMatch(text))
            Reject(field, "must be an id. A spreadsheet has rounded it: export the column as text");
        return text.IsEmpty ? null : Spelling.Composed(text);
    }

    /// <summary>A number in the plain column's unit; null when it is missing or bad.</summary>
    public double? Number(Field field)
    {
        if (!Table.Map.Bound.TryGetValue(field, out var column) || Raw(field, column) is not { IsEmpty: false } text)
            return null;
        var units = field.Units!;
        var hemispheres = units == Units.Latitude ? "NS" : units == Units.Longitude ? "EW" : null;
        var written = Numbers.Read(text);
        if (hemispheres is not null && written is not { Unit: null })
        {
            if (Numbers.ReadDegrees(text, hemispheres) is { } degrees)
                return text.ContainsAny(hemispheres) ? degrees : units.Convert(degrees, column.Unit);
            Reject(field, $"must be degrees, like -0.59 or 0°35'24\"{hemispheres[1]}");
            return null;
        }

        if (written is not { } number || (number.Unit is not null && !units.Knows(number.Unit)))
        {
            Reject(field, written is null ? "must be a number" : $"must be a number, with no unit or one of {units.Listed}");
            return null;
        }

        var value = units.Convert(number.Value, number.Unit ?? column.Unit);
        if (hemispheres is not null && number.Value < 0 && value > 0)
            throw Doubt(field, $"its column counts south or west already. If it is plain degrees, give --unit {field.Name}=deg");
        if (number.MayBeThousands && !Row.IsNumber(column.Indexes[0]))
            value = Settle(field, number.Mark, value, units.Convert(Math.Round(number.Value * 1000), number.Unit ?? column.Unit));
        else
            sawDecimalComma |= number.Mark == DecimalMark.Comma;
        if (double.IsFinite(value))
            return value;
        Reject(field, "must be a number in its unit's range");
        return null;
    }

    public int? Whole(Field field)
    {
        var value = Number(field);
        if (value is not { } number || (double.IsInteger(number) && Math.Abs(number) < 1e9))
            return (int?)value;
        Reject(field, "must be a whole number");
        return null;
    }

    public GeoPoint Position()
    {
        var (north, east) = (Number(latitude), Number(longitude));
        if (north is null || east is null)
        {
            Reject(north is null ? latitude : longitude, "must be given", "no position");
            return default;
        }

        var place = projection?.Invoke(east.Value, north.Value)
            ?? new(north.Value, east.Value is > 180 and <= 360 ? east.Value - 360 : east.Value);
        if (place.IsValid)
            return place;

        var wrong = Math.Abs(place.Latitude) <= 90 ? longitude : latitude;
        var range = wrong == latitude ? "must be from -90 to 90" : "must be from -180 to 180";
        if (projection is not null)
            Reject(wrong, "must be within the projection's area. Check --crs", "position out of range");
        else if (Math.Abs(north.Value) > 1000 || Math.Abs(east.Value) > 1000)
            Reject(wrong, $"{range}. For projected metres, give --crs or --origin", "position in metres, not degrees");
        else if (new GeoPoint(east.Value, north.Value).IsValid)
            Reject(wrong, $"{range}. The columns are probably swapped: name them with --column", "latitude and longitude swapped");
        else
            Reject(wrong, range, "position out of range");
        return default;
    }

    public DateTime? Time(Field field)
    {
        if (!Table.Map.Bound.TryGetValue(field, out var column) || Raw(field, column) is not { IsEmpty: false } text)
            return null;
        if (column.Indexes is [var date, var clock])
        {
            // Beside a date, a column called "time" may hold the whole moment. And a workbook's date has a midnight attached.
            var isClock = Row[clock].IndexOfAny(':', '.') is 1 or 2 || Row[clock].Length <= 6;
            text = !isClock ? Row[clock] : Row[date].EndsWith(" 00:00:00") ? $"{Row[date][..^9]} {Row[clock]}" : text;
        }

        var reading = times.Read(text, column.Unit);
        if (reading.Rule is null)
            return reading.Utc;
        if (reading.IsAmbiguous && Fault is null)
            throw Doubt(field, reading.Rule);
        Reject(field, reading.Rule);
        return null;
    }

    public void Reject(Field field, string rule, string? reason = null) =>
        Fault ??= new(reason ?? $"bad {field.Name}", Broken(field, rule));

    /// <summary>Spoils the row with a rule that the model or the API gave for one of its values.</summary>
    public void Reject(Violation violation)
    {
        var name =
            violation.Field switch { "beam_count" => "beams", "array.rows" => "rows", "array.columns" => "columns", var other => other };
        if (Table.Map.Bound.Keys.FirstOrDefault(field => field.Name == name) is not { } field || Raw(field).IsEmpty)
            Fault ??= new($"bad {violation.Field}", violation with { Field = $"{Table.Name} line {Row.Line}: {violation.Field}" });
        else if (field.Units is { IsOftenConverted: true })
            Reject(field, $"{violation.Rule} as {field.Name}. Another unit needs --unit");
        else
            Reject(field, violation.Rule);
    }

    /// <summary>Runs a check, unless the row is spoiled already, and spoils the row if it throws.</summary>
    public void Check(Action check)
    {
        try
        {
            if (Fault is null)
                check();
        }
        catch (InvalidInputException refusal)
        {
            Reject(refusal.Violations[0]);
        }
    }

    public void Dispose() => Table.Dispose();

    private static Field InMetres(Field field) =>
        field.Name switch { "latitude" => Fields.Northing, "longitude" => Fields.Easting, _ => field };

    private ReadOnlySpan<char> Raw(Field field, Column column)
    {
        if (column.Indexes is [var only])
            return Spelling.IsMissing(Row[only]) ? [] : Row[only];

        var joined = "";
        var any = false;
        foreach (var index in column.Indexes)
        {
            var part = Row[index];
            any |= !Spelling.IsMissing(part);
            // A data frame writes whole numbers as 21.0 once their column has a gap.
            part = Spelling.IsMissing(part) ? "?" : field.Units is null && part.EndsWith(".0") ? part[..^2] : part;
            joined = joined.Length == 0 ? part.ToString() : string.Concat(joined, [field.Joint], part);
        }

        return any ? joined : [];
    }

    // 1,800 is a frequency in thousands and a height with decimals; as a number of users it could be either.
    private double Settle(Field field, DecimalMark? mark, double asDecimal, double asThousands)
    {
        var (least, most) = field.Plausible;
        if (!(asThousands >= least && asThousands <= most))
        {
            sawDecimalComma |= mark == DecimalMark.Comma;
            return asDecimal;
        }

        if (!(asDecimal >= least && asDecimal <= most))
            return asThousands;
        if (options.DecimalMark is { } stated)
            return mark == stated ? asDecimal : asThousands;
        if (Fault is not null || (mark == DecimalMark.Point && !sawDecimalComma))
            return asDecimal;
        var readings = $"{InputRules.Describe(asDecimal)} or {InputRules.Describe(asThousands)}";
        throw Doubt(field, $"could be {readings}. Give --decimal-mark point or comma");
    }

    private InvalidInputException Doubt(Field field, string rule) => new([Broken(field, rule)]);

    private Violation Broken(Field field, string rule)
    {
        var column = Table.Map.Bound.GetValueOrDefault(field);
        var text = column?.Indexes is [var only] ? Row[only] : Raw(field);
        return new(
            $"{Table.Name} line {Row.Line}, column \"{column?.Title ?? field.Name}\"",
            InputRules.Describe(TextEncodings.AsWestern(text)),
            rule);
    }

    [GeneratedRegex(@"^[0-9]([.,][0-9]+)?E\+[0-9]+$")]
    private static partial Regex Exponent();
}
