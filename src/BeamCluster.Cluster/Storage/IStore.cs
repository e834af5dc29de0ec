namespace BeamCluster.Cluster;

/// <summary>
/// Durable records. A record is a journal of entries with rising versions, and its version is its newest entry's, or 0 if
/// it does not exist. A plain value is a journal that keeps one entry. Any call throws
/// <see cref="StoreUnavailableException"/> when the store fails, and none hangs.
/// </summary>
internal interface IStore
{
    /// <summary>A record's newest entry, or null.</summary>
    Task<StoreEntry?> ReadAsync(StoreKey key, CancellationToken cancellation = default);

    /// <summary>A record's entries after a version, oldest first, as of one moment.</summary>
    Task<IReadOnlyList<StoreEntry>> ReadJournalAsync(StoreKey key, long afterVersion = 0, CancellationToken cancellation = default);

    /// <summary>
    /// The newest entries of a kind's records whose ids follow <paramref name="afterId"/>, in the order of their UTF-8 bytes.
    /// </summary>
    Task<IReadOnlyList<StoreEntry>> ListAsync(string kind, string afterId, int limit, CancellationToken cancellation = default);

    /// <summary>Every entry of every record as of one moment, by key and then by version.</summary>
    IAsyncEnumerable<StoreEntry> ExportAsync(CancellationToken cancellation = default);

    /// <summary>
    /// Makes all of the writes durable, or none. A key appears at most once. Calls that overlap share a commit, and one's
    /// conflict does not fail the others.
    /// </summary>
    /// <exception cref="StoreConflictException">A record did not have the expected version. Nothing was written.</exception>
    /// <exception cref="StoreUnavailableException">The writes may or may not have been made.</exception>
    Task WriteAsync(params IReadOnlyList<StoreWrite> writes);
}

/// <summary>Names a record. Neither part is empty or holds a NUL.</summary>
internal readonly record struct StoreKey(string Kind, string Id);

/// <summary>One entry of a record's journal.</summary>
internal sealed record StoreEntry(StoreKey Key, long Version, byte[] Data);
