namespace BeamCluster.Cluster;

/// <summary>The version of the tables and of everything that is kept in them.</summary>
internal static class StoreFormat
{
    public const int Version = 1;

    public static void RefuseIfNewer(long found, string where)
    {
        if (found > Version)
        {
            throw new StoreOpenException(
                $"The data in {where} has format {found}, but this release reads up to format {Version}. "
                    + "Run the newer release that wrote it.");
        }
    }
}
