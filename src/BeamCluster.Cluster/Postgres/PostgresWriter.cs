using Npgsql;

namespace BeamCluster.Cluster;

/// <summary>
/// Commits a group of writes in one round trip, on the guess that every record has the version that its writer expects.
/// Where the guess is wrong nothing is written, and the group goes again without the losers.
/// </summary>
internal sealed class PostgresWriter(NpgsqlDataSource pool, string silo)
{
    private const int MostAttempts = 20;

    /// <inheritdoc cref="GroupCommit.Commit"/>
    public StoreWrite?[] Commit(IReadOnlyList<IReadOnlyList<StoreWrite>> sets)
    {
        var knownVersions = new Dictionary<StoreKey, long>();
        for (var attempt = 0; attempt < MostAttempts; attempt++)
        {
            var changes = new Dictionary<StoreKey, Change>();
            var conflicts = sets.Select(set => Add(set, changes, knownVersions)).ToArray();

            // One order of locking in all silos avoids deadlocks.
            var ordered = changes.Values.OrderBy(c => c.Key.Kind, StringComparer.Ordinal).ThenBy(c => c.Key.Id, StringComparer.Ordinal).ToArray();
            if (ordered.Length == 0)
                return conflicts;
            if (Send(ordered) is not { } found)
                continue;
            if (found.SequenceEqual(ordered.Select(change => change.Expected)))
                return conflicts;
            for (var i = 0; i < ordered.Length; i++)
                knownVersions[ordered[i].Key] = found[i];
        }

        throw new StoreUnavailableException("Other servers kept writing the same records.");
    }

    /// <summary>Adds a set to the changes, or returns its write that conflicts.</summary>
    private static StoreWrite? Add(IReadOnlyList<StoreWrite> set, Dictionary<StoreKey, Change> changes, Dictionary<StoreKey, long> knownVersions)
    {
        foreach (var write in set)
        {
            var version = changes.TryGetValue(write.Key, out var earlier) ? earlier.Version : knownVersions.GetValueOrDefault(write.Key, write.ExpectedVersion);
            if (version != write.ExpectedVersion)
                return write;
        }

        foreach (var write in set)
        {
            if (!changes.TryGetValue(write.Key, out var change))
                changes[write.Key] = change = new(write.Key, write.ExpectedVersion);
            change.Apply(write);
        }

        return null;
    }

    /// <summary>The versions that were found, or null if another silo created one of the records meanwhile.</summary>
    private long[]? Send(Change[] changes)
    {
        var entries = changes.SelectMany(change => change.NewEntries).ToArray();
        using var command = pool.Command(
            "SELECT beamcluster.compare_and_swap($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)",
            silo,
            Array.ConvertAll(changes, c => c.Key.Kind),
            Array.ConvertAll(changes, c => c.Key.Id),
            Array.ConvertAll(changes, c => c.Expected),
            Array.ConvertAll(changes, c => c.Version),
            Array.ConvertAll(changes, c => c.KeepFrom),
            Array.ConvertAll(entries, e => e.Key.Kind),
            Array.ConvertAll(entries, e => e.Key.Id),
            Array.ConvertAll(entries, e => e.Version),
            Array.ConvertAll(entries, e => e.Data!));
        try
        {
            // The row arrives before the commit does, and only reading to the end shows that the commit was made.
            using var rows = command.ExecuteReader();
            rows.Read();
            var found = rows.GetFieldValue<long[]>(0);
            rows.NextResult();
            return found;
        }
        catch (PostgresException race) when (race.SqlState is PostgresErrorCodes.UniqueViolation or PostgresErrorCodes.DeadlockDetected)
        {
            return null;
        }
    }

    /// <summary>The net effect of a group's writes on one record.</summary>
    private sealed class Change(StoreKey key, long expected)
    {
        public StoreKey Key => key;

        public long Expected => expected;

        public long Version { get; private set; }

        public long KeepFrom { get; private set; }

        public List<StoreWrite> NewEntries { get; } = [];

        public void Apply(StoreWrite write)
        {
            Version = write.Data is null ? 0 : write.Version;
            KeepFrom = Math.Max(KeepFrom, write.KeepFromVersion);
            NewEntries.RemoveAll(earlier => earlier.Version < write.KeepFromVersion);
            if (write.Data is not null)
                NewEntries.Add(write);
        }
    }
}
