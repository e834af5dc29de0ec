namespace BeamCluster.Cli.Tests;

internal static class Node
{
    /// <summary>The command line that runs a script of the checkout. Skips the test without Node or its packages.</summary>
    public static string[] Script(string relativePath)
    {
        Assert.SkipUnless(
            Directory.Exists(Repository.PathOf("node_modules/@grpc/grpc-js")), "The Node packages are not installed: run npm ci.");
        return [Programs.Require("node"), Repository.PathOf(relativePath)];
    }
}
