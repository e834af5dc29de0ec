using Npgsql;

namespace BeamCluster.Cluster.Tests;

public sealed class PostgresStoreTests(SharedPostgres postgres) : IClassFixture<SharedPostgres>
{
    [Fact]
    public async Task Random_overlapping_writes_end_as_they_do_on_SQLite()
    {
        using var folder = new TempFolder();
        using var expected = SqliteStore.Open(folder.Path);
        using var actual = PostgresStore.Open(await postgres.NewDatabaseAsync());
        string[] ids = ["a", "B", "b", "é", "\uFFFD", "😀", "a'; --", "a b"];
        var random = new Random(1);

        for (var round = 0; round < 60; round++)
        {
            var versions = (await expected.ListAsync("k", "", 100)).ToDictionary(entry => entry.Key.Id, entry => entry.Version);
            var sets = Enumerable.Range(0, 12).Select(_ => random.GetItems(ids, random.Next(1, 4)).Distinct()
                .Select(id => RandomWrite(random, new("k", id), random.Next(6) == 0 ? 0 : versions.GetValueOrDefault(id) + (random.Next(4) / 3))).ToArray()).ToArray();

            Assert.Equal(await OutcomesAsync(expected, sets), await OutcomesAsync(actual, sets));
            Assert.Equal(Texts(await expected.ExportAsync().ToListAsync()), Texts(await actual.ExportAsync().ToListAsync()));
            Assert.Equal(Texts(await expected.ListAsync("k", "a", 4)), Texts(await actual.ListAsync("k", "a", 4)));
            Assert.Equal(Texts(await expected.ReadJournalAsync(new("k", "b"), 1)), Texts(await actual.ReadJournalAsync(new("k", "b"), 1)));
            Assert.Equal(Texts([await expected.ReadAsync(new("k", "é"))]), Texts([await actual.ReadAsync(new("k", "é"))]));
        }
    }

    [Fact]
    public async Task Of_servers_that_start_and_write_together_exactly_one_wins_each_version()
    {
        var database = await postgres.NewDatabaseAsync();
        var stores = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Factory.StartNew(
            () => PostgresStore.Open(database), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        for (var round = 0; round < 40; round++)
        {
            StoreKey first = new("k", $"a{round / 2}"), second = new("k", $"b{round / 2}");
            var outcomes = await Task.WhenAll(stores.Select((store, n) =>
                OutcomesAsync(store, [[StoreWrite.Put(first, round % 2, [(byte)n]), StoreWrite.Put(second, round % 2, [(byte)n])]])));

            var winner = Assert.Single(outcomes.Index(), outcome => outcome.Item[0]).Index;
            Assert.Equal([(byte)winner], (await stores[0].ReadAsync(first))!.Data);
            Assert.Equal([(byte)winner], (await stores[0].ReadAsync(second))!.Data);
        }

        Array.ForEach(stores, store => store.Dispose());
    }

    [Fact]
    public async Task A_newer_release_migrates_whole_or_not_at_all_and_an_older_one_then_refuses()
    {
        var database = await postgres.NewDatabaseAsync();
        using (var store = PostgresStore.Open(database))
            await store.WriteAsync(StoreWrite.Put(new("k", "a"), 0, [7]));
        using var pool = PostgresDatabase.Pool(database, 2);
        using var connection = pool.OpenConnection();
        const string Step = "ALTER TABLE beamcluster.entries ADD note text DEFAULT 'new'";

        Assert.Throws<PostgresException>(() => PostgresSchema.Migrate(connection, [.. PostgresSchema.Steps, Step, "SELECT 1 / 0"], "here"));
        PostgresStore.Open(database).Dispose();
        PostgresSchema.Migrate(connection, [.. PostgresSchema.Steps, Step], "here");

        Assert.Equal("new", pool.Command("SELECT note FROM beamcluster.entries WHERE data = '\\x07'").ExecuteScalar());
        Assert.Contains("Run the newer release", Assert.Throws<StoreOpenException>(() => PostgresStore.Open(database)).Message);
    }

    [Fact]
    public async Task A_commit_that_fails_after_its_statement_ran_is_not_acknowledged()
    {
        var database = await postgres.NewDatabaseAsync();
        using var store = PostgresStore.Open(database);
        using var pool = PostgresDatabase.Pool(database, 1);
        pool.Command("""
            CREATE TABLE nothing (id text COLLATE "C" PRIMARY KEY);
            ALTER TABLE beamcluster.records ADD FOREIGN KEY (id) REFERENCES nothing DEFERRABLE INITIALLY DEFERRED
            """).ExecuteNonQuery();

        await Assert.ThrowsAsync<StoreUnavailableException>(() => store.WriteAsync(StoreWrite.Put(new("k", "a"), 0, [1])));
    }

    private static StoreWrite RandomWrite(Random random, StoreKey key, long expected) => random.Next(6) switch
    {
        0 => StoreWrite.Delete(key, expected),
        1 => StoreWrite.Put(key, expected, []),
        2 => new(key, expected, [(byte)random.Next(256)], Math.Max(0, expected - 1)),
        _ => StoreWrite.Append(key, expected, [(byte)random.Next(256), 0]),
    };

    private static Task<bool[]> OutcomesAsync(IStore store, StoreWrite[][] sets) => Task.WhenAll(sets.Select(async set =>
    {
        try
        {
            await store.WriteAsync(set);
            return true;
        }
        catch (StoreConflictException)
        {
            return false;
        }
    }));

    private static string[] Texts(IEnumerable<StoreEntry?> entries) => [.. entries.Select(e => $"{e?.Key.Id} {e?.Version} {Convert.ToHexString(e?.Data ?? [])}")];
}
