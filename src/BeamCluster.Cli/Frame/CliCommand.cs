using System.CommandLine;

namespace BeamCluster.Cli;

/// <summary>A command with examples for its help.</summary>
/// <param name="name">The word that calls it.</param>
/// <param name="description">What it does.</param>
/// <param name="examples">Whole command lines, without the leading "beamcluster".</param>
internal sealed class CliCommand(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    /// <summary>The command's work, or null for a group of commands. It reports failure by throwing; see <see cref="Failure"/>.</summary>
    public Func<Invocation, Task>? Work { get; private set; }

    public CliCommand With(params IEnumerable<Option> options)
    {
        foreach (var option in options)
            Add(option);
        return this;
    }

    public CliCommand Does(Func<Invocation, Task> work)
    {
        Work = work;
        // Only tells the parser that no subcommand is required: the runner calls the work itself.
        SetAction(_ => { });
        return this;
    }
}
