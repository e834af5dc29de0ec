using Xunit;

namespace BeamCluster.Testing;

/// <summary>Finds files of the checkout that the tests were built from.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A file published by others, which is kept beside the checkout. Skips the test where it is absent.</summary>
    public static string OutsideData(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", relativePath));
        Assert.SkipUnless(Path.Exists(path), $"The third-party file {relativePath} is not beside the checkout.");
        return path;
    }

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "BeamCluster.sln")))
                return folder.FullName;
        }

        throw new InvalidOperationException($"No BeamCluster.sln above {AppContext.BaseDirectory}.");
    }
}
