using BeamCluster.Cluster;

namespace BeamCluster.Cli.Tests;

public sealed class BackupTests : IDisposable
{
    private readonly TempFolder folder = new();

    private string File => folder.PathOf("cells.backup");

    [Fact]
    public async Task A_running_embedded_server_moves_to_PostgreSQL_and_back()
    {
        await using var postgres = await TestPostgres.StartAsync();
        await using var embedded = await TestServer.StartAsync();
        await new V1.CellService.CellServiceClient(embedded.Channel).UpdateCellAsync(new() { Cell = new() { CellId = "a", Latitude = 0, Longitude = 10, AzimuthDeg = 0 } });
        var batch = new V1.SendReportsRequest { Batch = new() { Source = "log", Sequence = 1, Reports = { new V1.Report { Latitude = 0.004, Longitude = 10.001 } } } };
        await new V1.DemandService.DemandServiceClient(embedded.Channel).SendReportsAsync(batch);
        var pinned = (await new V1.WeightsService.WeightsServiceClient(embedded.Channel).PinWeightsAsync(new() { CellId = "a" })).Weights;

        (await CliRun.OfAsync("backup", File, "--data", embedded.Settings.Data)).Succeeded();
        (await CliRun.OfAsync("restore", File, "--postgres", postgres.ConnectionString)).Succeeded();
        var moved = BackupFile.Read(File).ToList();
        (await CliRun.OfAsync("backup", File, "--postgres", postgres.ConnectionString)).Succeeded();
        (await CliRun.OfAsync("restore", File, "--data", folder.PathOf("back"))).Succeeded();

        Assert.Equal(Texts(moved), await ContentsAsync(folder.PathOf("back")));
        await using var silo = await TestServer.StartAsync(s => s with { Postgres = postgres.ConnectionString, ProbeTimeoutSeconds = 30 });
        Assert.Equal(pinned, (await new V1.WeightsService.WeightsServiceClient(silo.Channel).GetWeightsAsync(new() { CellId = "a" })).Weights);
        Assert.Equal(1, (await new V1.DemandService.DemandServiceClient(silo.Channel).SendReportsAsync(batch)).Acknowledgement.DuplicateCount);
        Assert.Contains("Stop every server first", (await CliRun.OfAsync("restore", File, "--replace", "--postgres", postgres.ConnectionString)).Error);
    }

    [Fact]
    public async Task Data_is_overwritten_only_when_asked_and_only_by_a_whole_backup()
    {
        var data = folder.PathOf("data");
        using (var store = SqliteStore.Open(data))
            await store.WriteAsync(StoreWrite.Put(new("k", "old"), 0, [9]));
        StoreEntry[] entries = [.. Enumerable.Range(5, 700).Select(version => new StoreEntry(new("k", "new"), version, [(byte)version]))];
        var whole = await BytesAsync(entries, StoreFormat.Version);

        foreach (var damaged in (byte[][])[[], whole[..^40], whole[..(whole.Length / 2)], [.. whole[..500], (byte)~whole[500], .. whole[501..]], "cell_id,latitude"u8.ToArray()])
            (await RestoreAsync(damaged, "--replace")).WasRefused("is not a whole BeamCluster backup");
        (await CliRun.OfAsync("backup", folder.PathOf("other"), "--data", folder.PathOf("mistyped"))).WasRefused("holds no beamcluster.db");
        Assert.Contains("Run the newer release", (await RestoreAsync(await BytesAsync(entries, StoreFormat.Version + 1), "--replace")).Error);
        (await RestoreAsync(whole)).WasRefused("--replace");
        Assert.Equal(["k old 1 09"], await ContentsAsync(data));

        (await RestoreAsync(whole, "--replace")).Succeeded();
        Assert.Equal(Texts(entries), await ContentsAsync(data));

        await System.IO.File.WriteAllTextAsync(File, "a site list");
        (await CliRun.OfAsync("backup", File, "--data", data)).WasRefused("is not a backup");

        async Task<CliRun> RestoreAsync(byte[] backup, params string[] flags)
        {
            await System.IO.File.WriteAllBytesAsync(File, backup);
            return await CliRun.OfAsync(["restore", File, "--data", data, .. flags]);
        }
    }

    [Fact]
    public async Task No_server_starts_on_an_interrupted_restore_and_a_second_one_mends_it()
    {
        var data = folder.PathOf("data");
        StoreEntry[] entries = [.. Enumerable.Range(1000, 600).Select(n => new StoreEntry(new("k", $"{n}"), 1, [1]))];
        using (var store = SqliteStore.Open(data))
            await Assert.ThrowsAsync<IOException>(() => StoreRestore.ReplaceAsync(store, entries.Select((entry, n) => n < 550 ? entry : throw new IOException()), default));

        Assert.Contains("was interrupted", (await CliRun.OfAsync("serve", "--listen", "127.0.0.1:0", "--data", data)).Error);
        await System.IO.File.WriteAllBytesAsync(File, await BytesAsync(entries, StoreFormat.Version));
        (await CliRun.OfAsync("restore", File, "--data", data)).Succeeded();

        Assert.Equal(Texts(entries), await ContentsAsync(data));
    }

    public void Dispose() => folder.Dispose();

    private static async Task<byte[]> BytesAsync(StoreEntry[] entries, int format)
    {
        using var file = new MemoryStream();
        await BackupFile.WriteAsync(file, entries.ToAsyncEnumerable(), format);
        return file.ToArray();
    }

    private static async Task<string[]> ContentsAsync(string data)
    {
        using var store = SqliteStore.OpenToRead(data);
        return Texts(await store.ExportAsync().ToListAsync());
    }

    private static string[] Texts(IEnumerable<StoreEntry> entries) => [.. entries.Select(e => $"{e.Key.Kind} {e.Key.Id} {e.Version} {Convert.ToHexString(e.Data)}")];
}
