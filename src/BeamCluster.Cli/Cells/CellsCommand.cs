using System.CommandLine;
using BeamCluster.Api;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

internal static class CellsCommand
{
    public static CliCommand Create() =>
        new("cells", "Imports, shows and changes a server's cells.", "cells import sites.csv", "cells list")
    {
        ImportCommand.Create(),
        List(),
        ShowCommand.Create(),
        SetCommand.Create(),
        Hotspots(),
        Delete(),
    };

    public static Argument<string> IdArgument() => new("ID") { Description = "The cell's id." };

    /// <summary>All pages of a list, as one.</summary>
    public static async Task<V1.ListCellsResponse> ListAllAsync(
        BeamClusterClient client, V1.ListCellsRequest request, CancellationToken cancellation)
    {
        var all = new V1.ListCellsResponse();
        do
        {
            var page = await client.Cells.ListCellsAsync(request, cancellationToken: cancellation);
            all.Cells.AddRange(page.Cells);
            all.Summaries.AddRange(page.Summaries);
            (all.TotalSize, request.PageToken) = (page.TotalSize, page.NextPageToken);
        }
        while (request.PageToken.Length > 0);
        return all;
    }

    public static void PrintSettings(this Invocation invocation, IEnumerable<V1.Cell> cells) => invocation.PrintTable(
        ["Cell", "Latitude", "Longitude", "Azimuth °", "Height m", "Tilt °", "Power dBm", "MHz", "Array", "Beams"],
        cells.Select(cell => new[]
        {
            cell.CellId, $"{cell.Latitude:F6}", $"{cell.Longitude:F6}", $"{cell.AzimuthDeg:0.#}",
            cell.HasHeightM ? $"{cell.HeightM:0.#}" : "-",
            cell.HasTiltDeg ? $"{cell.TiltDeg:0.#}" : "-",
            cell.HasPowerDbm ? $"{cell.PowerDbm:0.#}" : "-",
            cell.HasFrequencyMhz ? $"{cell.FrequencyMhz:0.#}" : "-",
            cell.Array switch
            {
                { Ring: { } ring } => $"ring of {ring.Count}",
                { Elements.Count: > 0 and var count } => $"{count} elements",
                { HasRows: true } or { HasColumns: true } => $"{Math.Max(1, cell.Array.Rows)} x {Math.Max(1, cell.Array.Columns)}",
                _ => "-",
            },
            cell.HasBeamCount ? $"{cell.BeamCount}" : "-",
        }));

    private static CliCommand List()
    {
        var contains = ValueOption.Of<string>("--id-contains", "TEXT", "Only cells whose id contains this.");
        var status = new Option<bool>("--status")
        {
            Description = "List each cell's revision, users and utility, instead of its settings.",
        };
        return new CliCommand("list", "Lists cells.", "cells list", "cells list --status", "cells list --format json > cells.json")
        {
            contains, status, Output.FormatOption(),
        }
            .With(Connection.Options())
            .Does(async run =>
            {
                using var client = run.Connect();
                var request = new V1.ListCellsRequest
                {
                    IdContains = run.Get(contains) ?? "",
                    View = run.Get(status) ? V1.CellView.Summary : V1.CellView.Settings,
                };
                var list = await ListAllAsync(client, request, run.Cancellation);
                if (run.WantsJson())
                    run.PrintJson(list);
                else if (list.TotalSize == 0)
                {
                    run.Note(
                        run.Has(contains)
                            ? "No cell's id contains that."
                            : "There are no cells yet. Add some with 'beamcluster cells import FILE'.");
                }
                else if (run.Get(status))
                    PrintSummaries(run, list.Summaries);
                else
                    run.PrintSettings(list.Cells);
            });
    }

    private static void PrintSummaries(Invocation run, IEnumerable<V1.CellSummary> summaries) => run.PrintTable(
        ["Cell", "Revision", "Weights", "Published", "Users", "Utility bit/s/Hz", "Controllers behind"],
        summaries.Select(cell => cell.Revision == 0 ? [cell.CellId, "-", "no answer", "", "-", "-", "-"] : new[]
        {
            cell.CellId, $"{cell.Revision}", Choice.Spell(cell.Mode), Output.LocalTime(cell.PublishTime), $"{cell.Users:0.#}",
            $"{cell.UtilityBpsHz:F2}", $"{cell.ControllersBehind}",
        }));

    private static CliCommand Hotspots()
    {
        var id = IdArgument();
        var file = InputFiles.Argument("A list with latitude and longitude, and optionally users and radius_m.");
        file.Arity = ArgumentArity.ZeroOrOne;
        var clear = new Option<bool>("--clear") { Description = "Return the cell to its reports." };
        var table = new TableFlags();
        return new CliCommand(
            "hotspots",
            "Sets a cell's hotspots directly, in place of its reports.",
            "cells hotspots north-1 crowds.csv",
            "cells hotspots north-1 --clear") { id, file, clear }
            .With(table.ForLists)
            .With(Connection.Options())
            .Does(async run =>
            {
                if (run.Get(clear) == (run.Get(file) is not null))
                    throw new UsageException("Give either a FILE of hotspots or --clear.");
                var request = new V1.SetHotspotsRequest { CellId = run.Get(id) };
                if (run.Get(file) is { } path)
                {
                    using var input = run.OpenInput(path);
                    request.Hotspots.AddRange(HotspotList.Read(input, table.Read(run)).Noted(run));
                }

                using var client = run.Connect();
                await client.Demand.SetHotspotsAsync(request, cancellationToken: run.Cancellation);
                run.Note(
                    run.Get(clear)
                        ? $"{request.CellId} follows its reports again."
                        : $"Hotspots of {request.CellId}: {request.Hotspots.Count}.");
            });
    }

    private static CliCommand Delete()
    {
        var id = IdArgument();
        return new CliCommand("delete", "Deletes a cell with its demand and history.", "cells delete north-1") { id }
            .With(Connection.Options())
            .Does(async run =>
            {
                using var client = run.Connect();
                await client.Cells.DeleteCellAsync(new() { CellId = run.Get(id) }, cancellationToken: run.Cancellation);
                run.Note($"Deleted {run.Get(id)}.");
            });
    }
}
