using System.CommandLine;

namespace BeamCluster.Cli;

internal static class ValueOption
{
    /// <summary>An option that takes a value, which help calls <paramref name="valueName"/>.</summary>
    public static Option<T> Of<T>(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };
}
