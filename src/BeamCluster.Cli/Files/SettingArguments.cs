using BeamCluster.Beamforming;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

/// <summary>A cell's settings as SETTING=VALUE on the command line.</summary>
internal static class SettingArguments
{
    private const string PatternPath = "array.element_pattern";

    /// <summary>
    /// Sets each on the cell, and returns their paths. An empty value leaves the setting unset, and @FILE reads the value from a file.
    /// </summary>
    public static List<string> Apply(Invocation invocation, V1.Cell cell, IEnumerable<string> assignments)
    {
        List<string> paths = [];
        foreach (var assignment in assignments)
        {
            var (name, value) = TableFlags.Assignment("A setting", assignment);
            var path = SettingPaths.PathOf(name);
            paths.Add(path);
            if (value.Length == 0)
                continue;
            if (path == PatternPath && value[0] != '{')
                (cell.Array ??= new()).ElementPattern = ReadPattern(invocation, value);
            else
                SettingPaths.Set(cell, path, value is ['@', .. var file] ? File.ReadAllText(file) : value);
        }

        return paths;
    }

    /// <summary>A standard pattern by its name, or a vendor's MSI file.</summary>
    public static V1.ElementPattern ReadPattern(Invocation invocation, string nameOrPath)
    {
        var standards = Enum.GetValues<V1.StandardPattern>()[1..];
        var named = Array.Find(standards, standard => Spelling.Key(standard.ToString()) == Spelling.Key(nameOrPath));
        if (named != V1.StandardPattern.Unspecified)
            return new() { Standard = named };

        var path = nameOrPath.TrimStart('@');
        if (!File.Exists(path))
        {
            throw new InvalidInputException(
                "the pattern",
                nameOrPath,
                $"must be an MSI file that exists, or one of {string.Join(", ", standards.Select(Choice.Spell))}");
        }

        using var file = InputFile.Open(path);
        var cuts = MsiReader.Read(file);
        invocation.Note($"{path}: {MsiReader.Describe(cuts)}.");
        return new() { Cuts = cuts };
    }
}
