using System.CommandLine;
using System.CommandLine.Completions;
using System.Reflection;
using Google.Api;
using Google.Protobuf.Reflection;

namespace BeamCluster.Cli.Tests;

/// <summary>What scripts depend on and buf does not see: commands, flags and their choices, and JSON routes.</summary>
public sealed class SurfaceTests
{
    private static readonly string[] Released = File.ReadAllLines(Repository.PathOf("tests/BeamCluster.Cli.Tests/Released/surface.txt"));

    [Fact]
    public void Nothing_that_was_released_is_gone() => AssertNone("These were released, and must stay", Released.Except(Surface()));

    [Fact]
    public void Everything_is_recorded() => AssertNone("Add these to surface.txt, which promises them for good", Surface().Except(Released));

    private static void AssertNone(string advice, IEnumerable<string> lines) => Assert.True(!lines.Any(), $"{advice}:\n{string.Join('\n', lines)}");

    private static IEnumerable<string> Surface() => Commands.Create().Subcommands.SelectMany(command => Usages(command, "beamcluster")).Concat(Routes());

    private static IEnumerable<string> Usages(Command command, string parent)
    {
        var path = $"{parent} {command.Name}";
        return
        [
            path,
            .. command.Arguments.Select((argument, place) => $"{path} <{place}:{argument.Name}>"),
            .. command.Options.SelectMany(option => option.Aliases.Prepend(option.Name).Select(name => $"{path} {name}")),
            .. command.Options.Where(option => option.ValueType != typeof(bool)).SelectMany(option =>
                option.GetCompletions(CompletionContext.Empty).Select(choice => $"{path} {option.Name} {choice.Label}")),
            .. command.Subcommands.SelectMany(child => Usages(child, path)),
        ];
    }

    private static IEnumerable<string> Routes() =>
        from type in typeof(V1.Cell).Assembly.GetExportedTypes()
        let service = type.GetProperty("Descriptor", BindingFlags.Public | BindingFlags.Static)?.GetValue(null) as ServiceDescriptor
        from method in service?.Methods ?? []
        let main = method.GetOptions()?.GetExtension(AnnotationsExtensions.Http)
        from rule in main?.AdditionalBindings.Prepend(main) ?? []
        select $"{method.FullName} {rule.PatternCase.ToString().ToUpperInvariant()} {rule.Get}{rule.Put}{rule.Post}{rule.Delete}{rule.Patch} {rule.Body}".TrimEnd();
}
