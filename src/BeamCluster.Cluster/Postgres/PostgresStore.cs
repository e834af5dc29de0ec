using System.Net.Sockets;
using System.Runtime.CompilerServices;
using Npgsql;

namespace BeamCluster.Cluster;

/// <summary>The store that the servers of a cluster share.</summary>
internal sealed class PostgresStore : IStore, IDisposable
{
    private const int MostReaders = 8;

    private const string Newest = "SELECT kind, id, version, data FROM beamcluster.records JOIN beamcluster.entries USING (kind, id, version)";
    private const string Journals = "SELECT kind, id, version, data FROM beamcluster.entries";

    private readonly NpgsqlDataSource readers;
    private readonly NpgsqlDataSource writer;
    private readonly GroupCommit commits;

    private PostgresStore(string connectionString, SiloAddress? silo)
    {
        readers = PostgresDatabase.Pool(connectionString, MostReaders);
        writer = PostgresDatabase.Pool(connectionString, 1);
        commits = new(new PostgresWriter(writer, silo?.ToParsableString() ?? "").Commit);
    }

    /// <summary>Connects, and creates or migrates the tables. A silo's writes are refused once it is leaving or dead.</summary>
    /// <exception cref="StoreOpenException">The database cannot be reached or used, or is newer than this release.</exception>
    public static PostgresStore Open(string connectionString, SiloAddress? silo = null) =>
        Open(connectionString, silo, (connection, where) => PostgresSchema.Migrate(connection, PostgresSchema.Steps, where));

    /// <summary>Connects to tables that exist, and changes nothing.</summary>
    public static PostgresStore OpenToRead(string connectionString) => Open(connectionString, null, (connection, where) =>
    {
        if (PostgresSchema.ReadVersions(connection, PostgresSchema.Steps.Count, where).Schema == 0)
            throw new StoreOpenException($"There is no BeamCluster data in {where}.") { IsWrongPlace = true };
    });

    public async Task<StoreEntry?> ReadAsync(StoreKey key, CancellationToken cancellation = default) =>
        await QueryAsync(readers.Command($"{Newest} WHERE kind = $1 AND id = $2", key.Kind, key.Id), cancellation) is [var entry] ? entry : null;

    public Task<IReadOnlyList<StoreEntry>> ReadJournalAsync(StoreKey key, long afterVersion = 0, CancellationToken cancellation = default) =>
        QueryAsync(readers.Command($"{Journals} WHERE kind = $1 AND id = $2 AND version > $3 ORDER BY version", key.Kind, key.Id, afterVersion), cancellation);

    public Task<IReadOnlyList<StoreEntry>> ListAsync(string kind, string afterId, int limit, CancellationToken cancellation = default) =>
        QueryAsync(readers.Command($"{Newest} WHERE kind = $1 AND id > $2 ORDER BY id LIMIT $3", kind, afterId, limit), cancellation);

    public IAsyncEnumerable<StoreEntry> ExportAsync(CancellationToken cancellation = default)
    {
        var everything = readers.Command($"{Journals} ORDER BY kind, id, version");
        everything.CommandTimeout = 600;
        return RowsAsync(everything, cancellation);
    }

    public Task WriteAsync(params IReadOnlyList<StoreWrite> writes) => commits.WriteAsync(writes);

    public void Dispose()
    {
        commits.Dispose();
        writer.Dispose();
        readers.Dispose();
    }

    private static PostgresStore Open(string connectionString, SiloAddress? silo, Action<NpgsqlConnection, string> prepare)
    {
        var where = PostgresDatabase.Describe(connectionString);
        try
        {
            using var pool = PostgresDatabase.Pool(connectionString, 1);
            using var connection = pool.OpenConnection();
            prepare(connection, where);
        }
        catch (Exception failure) when (IsOutage(failure))
        {
            throw new StoreOpenException($"Cannot use {where}: {failure.GetBaseException().Message}", failure);
        }

        return new(connectionString, silo);
    }

    private static bool IsOutage(Exception failure) => failure is NpgsqlException or SocketException or IOException or TimeoutException;

    private static async Task<IReadOnlyList<StoreEntry>> QueryAsync(NpgsqlCommand query, CancellationToken cancellation) =>
        await RowsAsync(query, cancellation).ToListAsync(cancellation).ConfigureAwait(false);

    private static async IAsyncEnumerable<StoreEntry> RowsAsync(NpgsqlCommand query, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var command = query;
        await using var rows = await Guarded(command.ExecuteReaderAsync(cancellation)).ConfigureAwait(false);
        while (await Guarded(rows.ReadAsync(cancellation)).ConfigureAwait(false))
            yield return new(new(rows.GetString(0), rows.GetString(1)), rows.GetInt64(2), rows.GetFieldValue<byte[]>(3));
    }

    private static async ValueTask<T> Guarded<T>(Task<T> step)
    {
        try
        {
            return await step.ConfigureAwait(false);
        }
        catch (Exception failure) when (IsOutage(failure) || failure is ObjectDisposedException)
        {
            throw new StoreUnavailableException($"The store could not be read: {failure.Message}");
        }
    }
}
