using System.Text.Json;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>JSON Lines, a JSON list or GeoJSON points. A nested object's keys become columns like <c>array.rows</c>.</summary>
internal sealed class JsonRows(TextInput input) : IRowSource
{
    public const string PointLongitude = "geometry[0]";
    public const string PointLatitude = "geometry[1]";
    private const int MostColumns = 2000;

    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private readonly JsonRecords records = new(
        input, ["features", "cells", "sites", "hotspots", "reports", "locations", "rows", "records", "items", "data"], 1 << 22);
    private readonly OrderedDictionary<string, (string Text, bool IsNumber)?> values = [];
    private readonly Queue<Row> waiting = new();
    private readonly Row row = new();

    public string Kind => values.ContainsKey(PointLatitude) ? "GeoJSON" : "JSON";

    public IReadOnlyList<string> Header => values.Keys;

    public void FindHeader(HeaderSearch search)
    {
        while (!search.Exhausted && ReadRecord())
        {
            waiting.Enqueue(row.Copy());
            if (search.Fits([.. Header], row.Line))
                return;
            search.Pass("{");
        }

        if (Header.Count == 0 && waiting.TryPeek(out var first) && first.Damage is { } damage)
            throw new InvalidInputException($"{input.Name} line {first.Line}", damage.Value, damage.Rule);
        throw search.NotFound();
    }

    public Row? Next() => waiting.TryDequeue(out var next) ? next : ReadRecord() ? row : null;

    private static string? TypeOf(JsonElement item) => item.TryGetProperty("type", out var type) ? Spelling.Key(type.ToString()) : null;

    private bool ReadRecord()
    {
        if (records.Next() is not { } text)
            return false;
        row.Start(records.Line);
        for (var column = 0; column < values.Count; column++)
            values.SetAt(column, null);
        try
        {
            using var document = JsonDocument.Parse(text, Lenient);
            var record = document.RootElement;
            if (record.TryGetProperty("geometry", out var geometry)
                && (TypeOf(record) == "feature" || record.TryGetProperty("properties", out _)))
                AddFeature(record, geometry);
            else
                AddAll("", record);
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or ArgumentException)
        {
            var hint = TextEncodings.HasStrayBytes(text) ? ". It is not UTF-8: give its code page with --encoding" : "";
            row.Damage = (text, $"must be a well-formed JSON object{hint}");
        }

        foreach (var value in values.Values)
            row.Add(value?.Text, value?.IsNumber ?? false);
        return true;
    }

    private void AddFeature(JsonElement feature, JsonElement geometry)
    {
        if (feature.TryGetProperty("properties", out var properties) && properties.ValueKind == JsonValueKind.Object)
            AddAll("", properties);
        if (feature.TryGetProperty("id", out var id) && values.GetValueOrDefault("id") is null)
            Add("id", id);
        if (geometry.ValueKind == JsonValueKind.Null)
            return;

        var shape = TypeOf(geometry);
        if (geometry.TryGetProperty("coordinates", out var point) && shape == "multipoint" && point.GetArrayLength() == 1)
            (shape, point) = ("point", point[0]);
        if (shape == "point" && point.GetArrayLength() >= 2)
        {
            Add(PointLongitude, point[0]);
            Add(PointLatitude, point[1]);
        }
        else
        {
            row.Damage = ($"a feature whose geometry is {shape ?? "without a type"}", "must be a Point with two coordinates");
        }
    }

    private void AddAll(string prefix, JsonElement record)
    {
        foreach (var property in record.EnumerateObject())
        {
            if (property.Value.ValueKind == JsonValueKind.Object)
                AddAll($"{prefix}{property.Name}.", property.Value);
            else
                Add(prefix + property.Name, property.Value);
        }
    }

    private void Add(string key, JsonElement value)
    {
        if (values.TryGetValue(key, out var former) && former is not null)
            row.Damage = ($"an object with two values of \"{key}\"", "must have one");
        else if (values.Count == MostColumns && !values.ContainsKey(key))
        {
            throw new InvalidInputException(
                input.Name, $"JSON with over {MostColumns} different keys", "must be a list of records with like keys");
        }

        values[key] = value.ValueKind switch
        {
            JsonValueKind.Null => ("", false),
            JsonValueKind.String => (value.GetString()!, false),
            _ => (value.GetRawText(), value.ValueKind == JsonValueKind.Number),
        };
    }
}
