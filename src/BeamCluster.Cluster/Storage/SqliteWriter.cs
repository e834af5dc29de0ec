using Microsoft.Data.Sqlite;

namespace BeamCluster.Cluster;

/// <summary>The one connection that writes, with its prepared statements. One thread uses it.</summary>
internal sealed class SqliteWriter : IDisposable
{
    // Versions are kept apart from the data, so that an append rewrites one short row and adds one at the table's end.
    private static readonly string Schema = $"""
        PRAGMA journal_mode = WAL;
        PRAGMA synchronous = FULL;
        PRAGMA cache_size = -32768;
        PRAGMA wal_autocheckpoint = 8192;
        PRAGMA journal_size_limit = 67108864;
        BEGIN IMMEDIATE;
        CREATE TABLE IF NOT EXISTS records (
          record INTEGER PRIMARY KEY, kind TEXT NOT NULL, id TEXT NOT NULL, version INTEGER NOT NULL, UNIQUE (kind, id));
        CREATE TABLE IF NOT EXISTS entries (
          record INTEGER NOT NULL, version INTEGER NOT NULL, data BLOB NOT NULL, UNIQUE (record, version));
        PRAGMA user_version = {StoreFormat.Version};
        COMMIT;
        """;

    private readonly SqliteConnection connection;
    private readonly Dictionary<string, SqliteCommand> statements = new(ReferenceEqualityComparer.Instance);

    public SqliteWriter(string connectionString)
    {
        connection = new(connectionString);
        try
        {
            connection.Open();
            using var create = new SqliteCommand(Schema, connection);
            create.ExecuteNonQuery();
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <inheritdoc cref="GroupCommit.Commit"/>
    public StoreWrite?[] Commit(IReadOnlyList<IReadOnlyList<StoreWrite>> sets)
    {
        var conflicts = new StoreWrite?[sets.Count];
        try
        {
            Run("BEGIN IMMEDIATE");
            for (var i = 0; i < sets.Count; i++)
                conflicts[i] = Apply(sets[i]);
            Run("COMMIT");
            return conflicts;
        }
        catch (SqliteException)
        {
            // Some errors, such as a full disk, have rolled back already.
            if (SQLitePCL.raw.sqlite3_get_autocommit(connection.Handle) == 0)
                Run("ROLLBACK");
            throw;
        }
    }

    public void Dispose()
    {
        foreach (var statement in statements.Values)
            statement.Dispose();
        connection.Dispose();
    }

    private StoreWrite? Apply(IReadOnlyList<StoreWrite> writes)
    {
        var records = new long?[writes.Count];
        for (var i = 0; i < records.Length; i++)
        {
            var (kind, id) = writes[i].Key;
            using var found = Bind("SELECT record, version FROM records WHERE kind = @p0 AND id = @p1", kind, id).ExecuteReader();
            records[i] = found.Read() ? found.GetInt64(0) : null;
            if ((records[i] is null ? 0 : found.GetInt64(1)) != writes[i].ExpectedVersion)
                return writes[i];
        }

        for (var i = 0; i < records.Length; i++)
            Apply(writes[i], records[i]);
        return null;
    }

    private void Apply(StoreWrite write, long? record)
    {
        if (record is null)
        {
            if (write.Data is null)
                return;
            Run("INSERT INTO records (kind, id, version) VALUES (@p0, @p1, @p2)", write.Key.Kind, write.Key.Id, write.Version);
            record = SQLitePCL.raw.sqlite3_last_insert_rowid(connection.Handle);
        }
        else
        {
            if (write.KeepFromVersion > 0)
                Run("DELETE FROM entries WHERE record = @p0 AND version < @p1", record, write.KeepFromVersion);
            if (write.Data is null)
                Run("DELETE FROM records WHERE record = @p0", record);
            else
                Run("UPDATE records SET version = @p1 WHERE record = @p0", record, write.Version);
        }

        if (write.Data is not null)
            Run("INSERT INTO entries (record, version, data) VALUES (@p0, @p1, @p2)", record, write.Version, write.Data);
    }

    private void Run(string sql, params ReadOnlySpan<object> arguments) => Bind(sql, arguments).ExecuteNonQuery();

    private SqliteCommand Bind(string sql, params ReadOnlySpan<object> arguments)
    {
        if (!statements.TryGetValue(sql, out var statement))
        {
            statements[sql] = statement = new(sql, connection);
            for (var i = 0; i < arguments.Length; i++)
                statement.Parameters.Add(new() { ParameterName = $"@p{i}" });
        }

        for (var i = 0; i < arguments.Length; i++)
            statement.Parameters[i].Value = arguments[i];
        return statement;
    }
}
