using System.Runtime.CompilerServices;
using Microsoft.Data.Sqlite;

namespace BeamCluster.Cluster;

/// <summary>The embedded store: one SQLite file in a folder that one process holds.</summary>
internal sealed class SqliteStore : IStore, IDisposable
{
    public const string FileName = "beamcluster.db";

    private const string Newest = """
        SELECT r.kind, r.id, e.version, e.data FROM records r JOIN entries e ON e.record = r.record AND e.version = r.version
        """;

    private const string Journals = "SELECT r.kind, r.id, e.version, e.data FROM records r JOIN entries e ON e.record = r.record";

    private readonly FileStream? folderLock;
    private readonly string connectionString;
    private readonly SqliteWriter? writer;
    private readonly GroupCommit? commits;

    private SqliteStore(string folder, FileStream? folderLock)
    {
        this.folderLock = folderLock;
        var settings = new SqliteConnectionStringBuilder { DataSource = Path.Combine(folder, FileName), DefaultTimeout = 3 };
        connectionString = settings.ConnectionString;
        using (var connection = Connect())
        using (var version = new SqliteCommand("PRAGMA user_version", connection))
            StoreFormat.RefuseIfNewer((long)version.ExecuteScalar()!, folder);
        if (folderLock is null)
            return;
        settings.Pooling = false;
        writer = new(settings.ConnectionString);
        commits = new(writer.Commit);
    }

    /// <summary>Opens a data folder, creating it if need be, and locks it against other processes.</summary>
    /// <exception cref="StoreOpenException">It is in use, cannot be written, is damaged or is newer than this release.</exception>
    public static SqliteStore Open(string folder) => Open(Path.GetFullPath(folder), Lock);

    /// <summary>Opens a data folder for reading only, which a running server may hold meanwhile.</summary>
    public static SqliteStore OpenToRead(string folder) => Open(
        Path.GetFullPath(folder),
        path => File.Exists(Path.Combine(path, FileName))
            ? null
            : throw new StoreOpenException($"The folder {path} holds no {FileName}.") { IsWrongPlace = true });

    public Task<StoreEntry?> ReadAsync(StoreKey key, CancellationToken cancellation = default) =>
        Task.Run(() => Query($"{Newest} WHERE r.kind = @p0 AND r.id = @p1", key.Kind, key.Id).FirstOrDefault(), cancellation);

    public Task<IReadOnlyList<StoreEntry>> ReadJournalAsync(
        StoreKey key, long afterVersion = 0, CancellationToken cancellation = default) =>
        QueryAsync($"{Journals} WHERE r.kind = @p0 AND r.id = @p1 AND e.version > @p2 ORDER BY e.version", [key.Kind, key.Id, afterVersion],
            cancellation);

    public Task<IReadOnlyList<StoreEntry>> ListAsync(string kind, string afterId, int limit, CancellationToken cancellation = default) =>
        QueryAsync($"{Newest} WHERE r.kind = @p0 AND r.id > @p1 ORDER BY r.id LIMIT @p2", [kind, afterId, limit], cancellation);

    public async IAsyncEnumerable<StoreEntry> ExportAsync([EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await Task.Yield();
        foreach (var entry in Query($"{Journals} ORDER BY r.kind, r.id, e.version"))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return entry;
        }
    }

    public Task WriteAsync(params IReadOnlyList<StoreWrite> writes) =>
        commits?.WriteAsync(writes) ?? throw new InvalidOperationException("The store was opened for reading.");

    public void Dispose()
    {
        commits?.Dispose();
        using (var pooled = new SqliteConnection(connectionString))
            SqliteConnection.ClearPool(pooled);
        writer?.Dispose();
        folderLock?.Dispose();
    }

    private static SqliteStore Open(string folder, Func<string, FileStream?> takeLock)
    {
        FileStream? folderLock = null;
        try
        {
            folderLock = takeLock(folder);
            return new(folder, folderLock);
        }
        catch (Exception failure)
        {
            folderLock?.Dispose();
            if (failure is SqliteException or IOException or UnauthorizedAccessException)
                throw new StoreOpenException($"The data folder {folder} cannot be used: {failure.Message}", failure);
            throw;
        }
    }

    private static FileStream Lock(string folder)
    {
        // The folder holds users' positions and the key of their hashed ids.
        if (OperatingSystem.IsWindows())
            Directory.CreateDirectory(folder);
        else
            Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

        var path = Path.Combine(folder, "lock");
        try
        {
            return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException failure) when (File.Exists(path))
        {
            throw new StoreOpenException(
                $"The data folder {folder} is in use by another process. Stop that one, or give this one its own --data.", failure);
        }
    }

    private static T Guarded<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (SqliteException failure)
        {
            throw new StoreUnavailableException($"The store could not be read: {failure.Message}");
        }
    }

    private Task<IReadOnlyList<StoreEntry>> QueryAsync(string sql, object[] arguments, CancellationToken cancellation) =>
        Task.Run<IReadOnlyList<StoreEntry>>(() => [.. Query(sql, arguments)], cancellation);

    private IEnumerable<StoreEntry> Query(string sql, params object[] arguments)
    {
        using var connection = Guarded(Connect);
        using var command = new SqliteCommand(sql, connection);
        for (var i = 0; i < arguments.Length; i++)
            command.Parameters.AddWithValue($"@p{i}", arguments[i]);
        using var rows = Guarded(command.ExecuteReader);
        while (Guarded(rows.Read))
            yield return new(new(rows.GetString(0), rows.GetString(1)), rows.GetInt64(2), (byte[])rows.GetValue(3));
    }

    private SqliteConnection Connect()
    {
        var connection = new SqliteConnection(connectionString);
        connection.Open();
        return connection;
    }
}
