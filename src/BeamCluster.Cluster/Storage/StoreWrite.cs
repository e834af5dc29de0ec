namespace BeamCluster.Cluster;

/// <summary>A compare-and-swap on one record.</summary>
/// <param name="Key">The record.</param>
/// <param name="ExpectedVersion">The version that it must have: 0 if it must not exist.</param>
/// <param name="Data">The entry to add, or null to delete the record.</param>
/// <param name="KeepFromVersion">Entries before this version are dropped.</param>
internal sealed record StoreWrite(StoreKey Key, long ExpectedVersion, byte[]? Data, long KeepFromVersion)
{
    /// <summary>The new entry's version. Only a restore from backup skips ahead.</summary>
    public long Version { get; init; } = ExpectedVersion + 1;

    /// <summary>Replaces all of a record's entries with one.</summary>
    public static StoreWrite Put(StoreKey key, long expectedVersion, byte[] data) => new(key, expectedVersion, data, expectedVersion + 1);

    /// <summary>Adds an entry and keeps the others.</summary>
    public static StoreWrite Append(StoreKey key, long expectedVersion, byte[] data) => new(key, expectedVersion, data, 0);

    /// <summary>Removes a record that exists, whose version is then 0 again.</summary>
    public static StoreWrite Delete(StoreKey key, long expectedVersion) => new(key, expectedVersion, null, long.MaxValue);
}
