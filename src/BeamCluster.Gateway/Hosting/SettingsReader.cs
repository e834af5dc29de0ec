using System.Globalization;
using System.Text.Json;
using BeamCluster.Beamforming;
using Microsoft.Extensions.Configuration;

namespace BeamCluster.Gateway;

/// <summary>Binds settings strictly: a misspelt key would otherwise leave a door open without a word.</summary>
internal static class SettingsReader
{
    public static ServerSettings Read(IConfiguration configuration)
    {
        var (settings, rules) = (new ServerSettings(), new InputRules());
        var known = typeof(ServerSettings).GetProperties().Where(p => p.CanWrite).ToDictionary(p => p.Name, StringComparer.OrdinalIgnoreCase);
        foreach (var entry in configuration.GetSection(ServerSettings.Section).GetChildren())
        {
            if (!known.TryGetValue(entry.Key, out var setting))
            {
                rules.Require(false, entry.Path, "set", $"must be one of {string.Join(", ", known.Keys.Order())}");
                continue;
            }

            var type = Nullable.GetUnderlyingType(setting.PropertyType) ?? setting.PropertyType;
            var value = Convert(entry, type);
            var flag = $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(setting.Name)}";
            rules.Require(value is not null, flag, entry.Value, $"must be {Describe(type)}");
            setting.SetValue(settings, value);
        }

        rules.ThrowIfBroken();
        return settings;
    }

    private static object? Convert(IConfigurationSection entry, Type type)
    {
        var text = entry.Value;
        if (type == typeof(string[]))
            return text?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? entry.Get<string[]>() ?? [];
        if (type.IsEnum)
            return Enum.GetNames(type).Contains(text, StringComparer.OrdinalIgnoreCase) ? Enum.Parse(type, text!, ignoreCase: true) : null;
        try
        {
            return text is null ? null : System.Convert.ChangeType(text, type, CultureInfo.InvariantCulture);
        }
        catch (Exception unreadable) when (unreadable is FormatException or OverflowException)
        {
            return null;
        }
    }

    private static string Describe(Type type) => type.IsEnum
        ? $"one of {string.Join(", ", Enum.GetNames(type)).ToLowerInvariant()}"
        : Type.GetTypeCode(type) switch
        {
            TypeCode.Boolean => "true or false",
            TypeCode.Int32 => "a whole number",
            TypeCode.Double => "a number",
            _ => "text",
        };
}
