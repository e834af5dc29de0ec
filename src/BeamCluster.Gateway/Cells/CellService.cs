using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.V1;
using Grpc.Core;
using Microsoft.Extensions.Hosting;

namespace BeamCluster.Gateway;

/// <summary>Serves cells' settings from the catalog, and their status from their grains.</summary>
internal sealed class CellService(
    CellCatalog catalog, CatalogEditor editor, CellGrains cells, IHostApplicationLifetime lifetime, TimeProvider clock)
    : V1.CellService.CellServiceBase
{
    private const int MostWarnings = 100;

    // Settings are safe once stored. Past this, the caller is answered while the cells go on taking them up.
    private static readonly TimeSpan UptakePatience = TimeSpan.FromSeconds(15);

    [Allow(Roles.Admin, ChecksCells = true)]
    public override async Task<UpdateCellResponse> UpdateCell(UpdateCellRequest request, ServerCallContext context)
    {
        var cell = request.Cell ?? throw new InvalidInputException("cell", null, "is required");
        var (edits, warnings) = await UpdateAsync([cell], new(request.UpdateMask), _ => "cell", request.ValidateOnly, context);
        return new() { Cell = edits[0].After.Message, Created = edits[0].Before is null, Warnings = { warnings } };
    }

    [Allow(Roles.Admin, ChecksCells = true)]
    public override async Task<BatchUpdateCellsResponse> BatchUpdateCells(BatchUpdateCellsRequest request, ServerCallContext context)
    {
        if (request.Cells.Count > CatalogEditor.MaxCellsInUpdate)
            throw new InvalidInputException(
                "cells", $"{request.Cells.Count} entries", $"must have at most {CatalogEditor.MaxCellsInUpdate}");
        var (edits, warnings) = await UpdateAsync(
            request.Cells, new(request.UpdateMask), i => $"cells[{i}]", request.ValidateOnly, context);
        int created = edits.Count(edit => edit.Before is null), unchanged = edits.Count(edit => edit.Before == edit.After);
        return new()
        {
            CreatedCount = created,
            UpdatedCount = edits.Length - created - unchanged,
            UnchangedCount = unchanged,
            Warnings = { warnings },
        };
    }

    [Allow(Roles.Readers | Roles.Controller, ChecksCells = true)]
    public override async Task<GetCellResponse> GetCell(GetCellRequest request, ServerCallContext context)
    {
        var cellId = context.CellId(request.CellId);
        return new() { Cell = (await catalog.ReadAsync()).Find(cellId)?.Message ?? throw RefusedException.NoSuchCell(cellId) };
    }

    [Allow(Roles.Readers | Roles.Controller, ChecksCells = true)]
    public override async Task<ListCellsResponse> ListCells(ListCellsRequest request, ServerCallContext context) =>
        await new CellListing(request, Caller.Of(context)).PageAsync(await catalog.ReadAsync(), cells, context.CancellationToken);

    [Allow(Roles.Admin, ChecksCells = true)]
    public override async Task<DeleteCellResponse> DeleteCell(DeleteCellRequest request, ServerCallContext context)
    {
        var cellId = context.CellId(request.CellId);
        await editor.DeleteAsync(cellId, request.Etag, context.CancellationToken);
        await TellAsync([cellId], context.CancellationToken);
        return new();
    }

    [Allow(Roles.Readers, ChecksCells = true)]
    public override async Task<GetCellStatusResponse> GetCellStatus(GetCellStatusRequest request, ServerCallContext context)
    {
        var settings = await catalog.RequireAsync(context.CellId(request.CellId));
        var status = await cells.CallAsync(
            settings.CellId, cell => cell.GetStatusAsync(request.IncludeBound, context.CancellationToken), context.CancellationToken);
        if (!Caller.Of(context).SeesSmallHotspots)
        {
            // The cell made this message for this call alone, so it may be changed.
            var shown = status.Hotspots.Where(hotspot => hotspot.Hotspot.Users >= settings.MinVisibleUsers).ToList();
            status.HiddenHotspotCount = status.Hotspots.Count - shown.Count;
            status.Hotspots.Clear();
            status.Hotspots.Add(shown);
        }

        return new() { Status = status };
    }

    private async Task<(CellEdit[] Edits, IEnumerable<string> Warnings)> UpdateAsync(
        IReadOnlyList<Cell> updates, CellPatch patch, Func<int, string> scopeOf, bool validateOnly, ServerCallContext context)
    {
        var caller = Caller.Of(context);
        foreach (var update in updates)
            caller.RequireCell(update.CellId);
        var edits = await editor.UpdateAsync(updates, patch, scopeOf, validateOnly, context.CancellationToken);
        string[] changed = [.. edits.Where(edit => edit.Before != edit.After).Select(edit => edit.After.CellId)];
        var notes = validateOnly ? [] : await TellAsync(changed, context.CancellationToken);
        var warnings = edits.SelectMany(edit => edit.After.Site.Warnings().Select(warning => $"{edit.After.CellId}: {warning}"));
        return (edits, notes.Concat(warnings).Take(MostWarnings));
    }

    /// <summary>
    /// Has cells take up their stored settings now, and gives what they have to say. One that is missed does so at its next
    /// call.
    /// </summary>
    private async Task<IEnumerable<string>> TellAsync(string[] cellIds, CancellationToken cancellation)
    {
        var version = catalog.Current.Version;
        var notes = new string?[cellIds.Length];
        var options = new ParallelOptions { MaxDegreeOfParallelism = 128, CancellationToken = lifetime.ApplicationStopping };
        var telling = Parallel.ForAsync(0, cellIds.Length, options, async (i, stopping) =>
        {
            try
            {
                notes[i] = await cells.CallAsync(
                    cellIds[i], cell => cell.ConfigureAsync(version, awaitSolve: cellIds.Length == 1), stopping);
            }
            catch (Exception failure) when (failure is TimeoutException or StoreUnavailableException)
            {
                notes[i] = "The settings are stored, but the cell has yet to take them up.";
            }
        });
        await telling.WaitAsync(UptakePatience, clock, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return cellIds.Zip(notes).Where(entry => entry.Second is { Length: > 0 }).Select(entry => $"{entry.First}: {entry.Second}");
    }
}
