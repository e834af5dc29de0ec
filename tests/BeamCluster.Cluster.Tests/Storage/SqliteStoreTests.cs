using Microsoft.Data.Sqlite;

namespace BeamCluster.Cluster.Tests;

public sealed class SqliteStoreTests : IDisposable
{
    private static readonly StoreKey First = new("kind", "first"), Second = new("kind", "second");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_journal_keeps_what_it_is_told_to_over_a_reopening()
    {
        using (var store = SqliteStore.Open(folder.Path))
        {
            await store.WriteAsync(StoreWrite.Append(First, 0, [1]));
            await store.WriteAsync(StoreWrite.Append(First, 1, []));
            await store.WriteAsync(new StoreWrite(First, 2, [3], KeepFromVersion: 2));
        }

        using var reopened = SqliteStore.Open(folder.Path);
        Assert.Equal([(2, ""), (3, "03")], (await reopened.ReadJournalAsync(First))
            .Select(entry => (entry.Version, Convert.ToHexString(entry.Data))));
        Assert.Equal(3, Assert.Single(await reopened.ReadJournalAsync(First, afterVersion: 2)).Version);

        await reopened.WriteAsync(StoreWrite.Delete(First, 3));
        Assert.Null(await reopened.ReadAsync(First));
        Assert.Empty(await reopened.ExportAsync().ToListAsync());
    }

    [Fact]
    public async Task One_conflict_stops_all_the_writes_of_a_call()
    {
        using var store = SqliteStore.Open(folder.Path);
        await store.WriteAsync(StoreWrite.Put(Second, 0, [1]));

        await Assert.ThrowsAsync<StoreConflictException>(
            () => store.WriteAsync(StoreWrite.Put(First, 0, [2]), StoreWrite.Put(Second, 0, [2])));
        Assert.Equal([Second], (await store.ListAsync("kind", "", 10)).Select(entry => entry.Key));
    }

    [Fact]
    public async Task Of_writers_that_race_for_a_version_exactly_one_wins()
    {
        using var store = SqliteStore.Open(folder.Path);
        var writes = Enumerable.Range(0, 200).Select(i => store.WriteAsync(StoreWrite.Put(new("kind", $"{i % 10}"), 0, [(byte)i])))
            .ToArray();
        await Task.WhenAll(writes).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);

        var winners = Enumerable.Range(0, 200).Where(i => writes[i].IsCompletedSuccessfully).OrderBy(i => i % 10);
        Assert.Equal(winners, (await store.ListAsync("kind", "", 100)).Select(entry => (int)entry.Data[0]));
        Assert.Equal(190, writes.Count(write => write.Exception?.InnerException is StoreConflictException));
    }

    [Fact]
    public async Task A_write_that_the_database_refuses_leaves_nothing_and_later_ones_work()
    {
        using var store = SqliteStore.Open(folder.Path);
        Execute("CREATE TRIGGER refuse BEFORE INSERT ON entries WHEN NEW.data = x'02' BEGIN SELECT RAISE(FAIL, 'no room'); END");

        var failure = await Assert.ThrowsAsync<StoreUnavailableException>(
            () => store.WriteAsync(StoreWrite.Put(First, 0, [1]), StoreWrite.Put(Second, 0, [2])));
        Assert.Contains("no room", failure.Message, StringComparison.Ordinal);
        await store.WriteAsync(StoreWrite.Put(First, 0, [3]));
        Assert.Equal([3], Assert.Single(await store.ExportAsync().ToListAsync()).Data);
    }

    [Fact]
    public void A_folder_is_held_by_one_store_at_a_time()
    {
        using (SqliteStore.Open(folder.Path))
            Assert.Contains("in use by another process", Assert.Throws<StoreOpenException>(() => SqliteStore.Open(folder.Path))
                .Message, StringComparison.Ordinal);
        SqliteStore.Open(folder.Path).Dispose();
    }

    [Fact]
    public void Newer_data_is_refused_and_left_as_it_is()
    {
        Execute($"PRAGMA user_version = {StoreFormat.Version + 1}");
        var before = File.ReadAllBytes(folder.PathOf(SqliteStore.FileName));

        Assert.Contains($"has format {StoreFormat.Version + 1}", Assert.Throws<StoreOpenException>(() => SqliteStore.Open(folder.Path))
            .Message, StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllBytes(folder.PathOf(SqliteStore.FileName)));
    }

    [Fact]
    public void A_file_that_is_no_database_is_refused_by_name()
    {
        File.WriteAllText(folder.PathOf(SqliteStore.FileName), new string('x', 4096));
        Assert.Contains(
            folder.Path, Assert.Throws<StoreOpenException>(() => SqliteStore.Open(folder.Path)).Message, StringComparison.Ordinal);
    }

    private void Execute(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={folder.PathOf(SqliteStore.FileName)};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }
}
