using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json;

namespace BeamCluster.Cli;

/// <summary>Options and arguments whose values are an enum's names, spelled like <c>unit-circle</c>.</summary>
internal static class Choice
{
    public static Option<T?> Option<T>(string name, string description)
        where T : struct, Enum
    {
        var option = new Option<T?>(name)
        {
            Description = description,
            HelpName = Spellings<T>("|"),
            CustomParser = result => Parse<T>(name, result),
        };
        option.CompletionSources.Add(Spellings<T>(" ").Split(' '));
        return option;
    }

    public static Argument<T> Argument<T>(string name, string description)
        where T : struct, Enum =>
        new(name) { Description = description, HelpName = Spellings<T>("|"), CustomParser = result => Parse<T>(name, result) ?? default };

    public static string Spell<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static string Spellings<T>(string separator)
        where T : struct, Enum => string.Join(separator, Array.ConvertAll(Enum.GetNames<T>(), JsonNamingPolicy.KebabCaseLower.ConvertName));

    private static T? Parse<T>(string name, ArgumentResult result)
        where T : struct, Enum
    {
        var text = result.Tokens[0].Value;
        foreach (var value in Enum.GetValues<T>())
        {
            if (Spell(value).Equals(text, StringComparison.OrdinalIgnoreCase))
                return value;
        }

        result.AddError($"{name} is {text}, but must be one of {Spellings<T>(", ")}.");
        return null;
    }
}
