using System.Collections;
using System.Globalization;
using System.Text.Json;
using BeamCluster.Beamforming;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;

namespace BeamCluster.Formats;

/// <summary>Reads and writes any setting of a cell as text, by its path in the API: <c>hardware.failed_elements=3,17</c>.</summary>
internal static class SettingPaths
{
    private static readonly Dictionary<string, string> PlainNames =
        new() { ["rows"] = "array.rows", ["columns"] = "array.columns", ["beams"] = "beam_count" };

    /// <summary>Whether a column's name is the path of a setting that has no plain name.</summary>
    public static bool IsNested(string name) =>
        Spelling.Key(name) == "quietdirections"
            || (name.Split('.') is [var first, _, ..] && Find(V1.Cell.Descriptor, first)?.FieldType == FieldType.Message);

    /// <summary>The path as an update mask spells it.</summary>
    /// <exception cref="InvalidInputException">There is no such setting.</exception>
    public static string PathOf(string name) => string.Join('.', Resolve(name).Select(field => field.Name));

    /// <summary>Sets a value. A list is comma-separated or JSON, a message is JSON, and a time is like 90s, 15m or 1h.</summary>
    /// <exception cref="InvalidInputException">There is no such setting, or the value is not of its type.</exception>
    public static void Set(V1.Cell cell, string name, string text)
    {
        var fields = Resolve(name);
        var (field, path) = (fields[^1], PathOf(name));
        IMessage owner = cell;
        foreach (var step in fields[..^1])
        {
            if (step.Accessor.GetValue(owner) is null)
                step.Accessor.SetValue(owner, step.MessageType.Parser.ParseFrom([]));
            owner = (IMessage)step.Accessor.GetValue(owner);
        }

        if (!field.IsRepeated)
        {
            field.Accessor.SetValue(owner, Parse(field, path, text.Trim()));
            return;
        }

        var list = (IList)field.Accessor.GetValue(owner);
        list.Clear();
        foreach (var item in Items(field, path, text))
            list.Add(Parse(field, path, item));
    }

    /// <summary>Every setting that is set, as <see cref="Set"/> takes it. Long lists are only counted.</summary>
    public static IEnumerable<(string Path, string Value)> Describe(IMessage message, string prefix = "")
    {
        foreach (var field in message.Descriptor.Fields.InDeclarationOrder())
        {
            var value = field.Accessor.GetValue(message);
            if (field.HasPresence ? !field.Accessor.HasValue(message) : value is "" or false or 0.0 or 0 or 0UL or IList { Count: 0 }
                || value is System.Enum and IConvertible code && code.ToInt32(null) == 0)
                continue;
            var settings = value is IMessage nested and not Duration
                ? Describe(nested, $"{prefix}{field.Name}.")
                : [(prefix + field.Name, Spell(field, value))];
            foreach (var setting in settings)
                yield return setting;
        }
    }

    private static string Spell(FieldDescriptor field, object value) => value switch
    {
        IList { Count: > 32 } list => $"{list.Count} values",
        IList list => string.Join(",", list.Cast<object>().Select(item => Spell(field, item))),
        Duration duration => $"{InputRules.Describe(duration.ToTimeSpan().TotalSeconds)}s",
        bool flag => flag ? "true" : "false",
        System.Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()!),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static FieldDescriptor? Find(MessageDescriptor message, string name) =>
        message.Fields.InDeclarationOrder().FirstOrDefault(field => Spelling.Key(field.Name) == Spelling.Key(name));

    private static FieldDescriptor[] Resolve(string name)
    {
        List<FieldDescriptor> fields = [];
        var message = V1.Cell.Descriptor;
        foreach (var step in PlainNames.GetValueOrDefault(name, name).Split('.'))
        {
            var parent = string.Concat(fields.Select(field => field.Name + "."));
            if (message is null)
                throw new InvalidInputException("the setting", name, $"must end at {parent.TrimEnd('.')}");
            var known = message.Fields.InDeclarationOrder().Where(field => field.Name is not ("cell_id" or "etag"));
            var found = Find(message, step);
            if (found is null || !known.Contains(found))
            {
                throw new InvalidInputException(
                    "the setting", name, $"must be one of {string.Join(", ", known.Select(field => parent + field.Name))}");
            }

            fields.Add(found);
            message = found is { FieldType: FieldType.Message, IsRepeated: false } && found.MessageType != Duration.Descriptor
                ? found.MessageType
                : null;
        }

        return [.. fields];
    }

    private static string[] Items(FieldDescriptor field, string path, string text)
    {
        var inner = text.Trim() is ['[', .. var within, ']'] ? within : text;
        if (field.FieldType != FieldType.Message)
            return inner.Split([',', ';', ' ', '\n', '\t'], StringSplitOptions.RemoveEmptyEntries);
        try
        {
            return [.. JsonElement.Parse($"[{inner}]").EnumerateArray().Select(item => item.GetRawText())];
        }
        catch (Exception exception) when (exception is JsonException or ArgumentException)
        {
            throw NotJson(field, path, text);
        }
    }

    private static object Parse(FieldDescriptor field, string path, string text)
    {
        var number = Numbers.Read(text) is { } written && !(written.MayBeThousands && written.Mark == DecimalMark.Comma)
            ? written
            : (WrittenNumber?)null;
        var plain = number is { Unit: null } ? number.Value.Value : double.NaN;
        InvalidInputException Refusal(string rule) => new(path, text, rule);
        switch (field.FieldType)
        {
            case FieldType.String:
                return text;
            case FieldType.Double:
                return double.IsFinite(plain) ? plain : throw Refusal("must be a number");
            case FieldType.Int32:
                return double.IsInteger(plain) && Math.Abs(plain) <= int.MaxValue ? (int)plain : throw Refusal("must be a whole number");
            case FieldType.UInt64:
                return ulong.TryParse(text, CultureInfo.InvariantCulture, out var whole)
                    ? whole
                    : throw Refusal("must be a whole number from 0");
            case FieldType.Bool:
                return Spelling.Key(text) switch
                {
                    "true" or "yes" or "on" or "1" => true,
                    "false" or "no" or "off" or "0" => false,
                    _ => throw Refusal("must be true or false"),
                };
            case FieldType.Enum:
                var choices = System.Enum.GetValues(field.EnumType.ClrType).Cast<object>().ToArray();
                return choices.FirstOrDefault(
                    choice => Spelling.Key(text) == Spelling.Key(choice.ToString()) || Spelling.Key(text) == Spelling.Key(
                        field.EnumType.Name + choice))
                    ?? throw Refusal($"must be one of {string.Join(", ", choices.Skip(1).Select(choice => Spell(field, choice)))}");
            case FieldType.Message when field.MessageType == Duration.Descriptor:
                return Durations.Read(text) is { } time ? Duration.FromTimeSpan(time) : throw Refusal(Durations.Rule);
            default:
                try
                {
                    return JsonParser.Default.Parse(text, field.MessageType) ?? throw NotJson(field, path, text);
                }
                catch (Exception exception) when (exception is InvalidProtocolBufferException or InvalidJsonException)
                {
                    throw NotJson(field, path, text);
                }
        }
    }

    private static InvalidInputException NotJson(FieldDescriptor field, string path, string text) =>
        new(
            path,
            text,
            $"must be JSON with the keys {string.Join(", ", field.MessageType.Fields.InDeclarationOrder().Select(each => each.Name))}");
}
