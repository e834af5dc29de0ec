using System.CommandLine;

namespace BeamCluster.Cli;

internal static class ImportCommand
{
    public static CliCommand Create()
    {
        var file = InputFiles.Argument("A site list: CSV, TSV, xlsx, JSON Lines or GeoJSON, plain or gzipped.");
        var dryRun = new Option<bool>("--dry-run") { Description = "Show what was understood, and contact no server." };
        var (table, sites) = (new TableFlags(), new SiteListFlags());
        return new CliCommand(
            "import",
            "Creates or updates the cells of a site list: all of them, or none. It needs cell_id, latitude, longitude and azimuth_deg. " +
            "Existing cells keep the settings that the list does not have.",
            "cells import sites.csv",
            "cells import sites.xlsx --column azimuth_deg=Richtung --dry-run",
            "cells import towers.csv.gz --sectors 3 --set height_m=25") { file, dryRun, Output.FormatOption() }
            .With(sites.Options)
            .With(table.ForLists)
            .With(Connection.Options())
            .Does(async run =>
            {
                var cells = sites.Read(run, run.Get(file), table.Read(run)).Noted(run);
                if (run.Get(dryRun))
                    Preview(run, cells);
                else
                    await UpdateAsync(run, new() { Cells = { cells } });
            });
    }

    /// <summary>Sends a batch, and prints what it changed.</summary>
    public static async Task UpdateAsync(Invocation run, V1.BatchUpdateCellsRequest request)
    {
        using var client = run.Connect();
        var result = await client.Cells.BatchUpdateCellsAsync(request, cancellationToken: run.Cancellation);
        run.Warn(result.Warnings);
        if (run.WantsJson())
            run.PrintJson(result);
        else
        {
            run.PrintFacts(
                ("Created", $"{result.CreatedCount:N0}"),
                ("Updated", $"{result.UpdatedCount:N0}"),
                ("Unchanged", $"{result.UnchangedCount:N0}"));
        }
    }

    private static void Preview(Invocation run, IReadOnlyList<V1.Cell> cells)
    {
        if (run.WantsJson())
            run.PrintJson(new V1.ListCellsResponse { Cells = { cells }, TotalSize = cells.Count });
        else
            run.PrintSettings(cells);
        run.Note($"Nothing was imported. Cells understood: {cells.Count:N0}.");
    }
}
