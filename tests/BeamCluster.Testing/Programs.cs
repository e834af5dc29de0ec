using Xunit;

namespace BeamCluster.Testing;

/// <summary>Finds the outside programs that some tests need.</summary>
public static class Programs
{
    /// <summary>The program's path. Skips the test where it is not on the PATH.</summary>
    public static string Require(string name)
    {
        var found = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"{name} is not installed.");
        return found;
    }
}
