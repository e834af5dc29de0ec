using System.CommandLine;
using BeamCluster.Cluster;

namespace BeamCluster.Cli;

internal static class BackupCommands
{
    public static CliCommand Backup()
    {
        var file = new Argument<string>("FILE") { Description = "The backup to write. It holds users' positions, so only its owner may read it." };
        return new CliCommand("backup", "Copies a store, as of one moment, into a file. Servers may keep running.", "backup cells.backup") { file }
            .With(SettingFlags.Store())
            .Does(invocation => BackUpAsync(invocation, invocation.Get(file)));
    }

    public static CliCommand Restore()
    {
        var file = new Argument<string>("FILE") { Description = "A backup of either kind of store." };
        var replace = new Option<bool>("--replace") { Description = "Delete what the store holds." };
        return new CliCommand(
            "restore",
            "Fills a store from a backup. No server may run on it meanwhile.",
            "restore cells.backup --data restored",
            "restore cells.backup --postgres \"Host=127.0.0.1;Username=beam\"")
        {
            file, replace,
        }.With(SettingFlags.Store()).Does(invocation => RestoreAsync(invocation, invocation.Get(file), invocation.Get(replace)));
    }

    private static async Task BackUpAsync(Invocation invocation, string path)
    {
        if (File.Exists(path) && !BackupFile.IsOne(path))
            throw new UsageException($"{path} exists and is not a backup, so it is not overwritten.");

        // An earlier backup under this name stays whole until the new one is.
        var draft = $"{path}.{Environment.ProcessId}.partial";
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        try
        {
            var count = await invocation.WithStoreAsync(writes: false, async (store, _) =>
            {
                await StoreRestore.RefuseIfUnfinishedAsync(store);
                await using var file = new FileStream(draft, options);
                var written = await BackupFile.WriteAsync(file, store.ExportAsync(invocation.Cancellation));
                file.Flush(flushToDisk: true);
                return written;
            });
            File.Move(draft, path, overwrite: true);
            invocation.Note($"Wrote {Entries(count)} to {path}.");
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }

    private static async Task RestoreAsync(Invocation invocation, string path, bool replace)
    {
        // The whole file is checked before the store is touched.
        var count = BackupFile.Read(path).LongCount();
        await invocation.WithStoreAsync(writes: true, async (store, settings) =>
        {
            if (settings.Postgres is not null)
            {
                using var membership = new PostgresMembership(settings);
                if (await membership.ReadLiveSilosAsync(TimeProvider.System) is [var silo, ..])
                    throw new CommandFailedException($"The silo {silo.SiloAddress.Endpoint} runs on this database. Stop every server first.");
            }

            if (!replace && await StoreRestore.HoldsDataAsync(store, invocation.Cancellation))
                throw new UsageException("The store holds data. Restore into an empty one, or give --replace to delete what it holds.");
            await StoreRestore.ReplaceAsync(store, BackupFile.Read(path), invocation.Cancellation);
            return count;
        });
        invocation.Note($"Restored {Entries(count)} from {path}.");
    }

    private static string Entries(long count) => count == 1 ? "1 entry" : $"{count:N0} entries";
}
