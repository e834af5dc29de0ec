using System.CommandLine;
using System.Reflection;

var benchmarks = new RootCommand("BeamCluster's benchmarks. Run them on an otherwise idle machine.");

// A benchmark is any class here with a static Create() that gives its command.
foreach (var type in Assembly.GetExecutingAssembly().GetTypes().OrderBy(type => type.Name, StringComparer.Ordinal))
{
    if (type.GetMethod("Create", Type.EmptyTypes) is { IsStatic: true } create && create.ReturnType == typeof(Command))
        benchmarks.Add((Command)create.Invoke(null, null)!);
}

return await benchmarks.Parse(args).InvokeAsync();
