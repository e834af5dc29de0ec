using System.CommandLine;

namespace BeamCluster.Cli;

internal static class SetCommand
{
    public static CliCommand Create()
    {
        var words = new Argument<string[]>("ID SETTING=VALUE")
        {
            Description = "A setting is a path in the API's Cell message, as 'cells show' prints them; a wrong one lists the right ones. " +
                "A list is comma-separated, a message is JSON, @FILE reads a value from a file, and no value restores the default.",
            Arity = ArgumentArity.OneOrMore,
        };
        var all = new Option<bool>("--all") { Description = "Change every cell, or none if one refuses. Give no ID." };
        return new CliCommand(
            "set",
            "Changes any of a cell's settings. With latitude, longitude and azimuth_deg it also creates one.",
            "cells set north-1 tilt_deg=4 beam_count=3 optimization.hold_time=15m",
            "cells set north-1 hardware.phase_bits=6 hardware.failed_elements=3,17",
            "cells set north-1 array.element_pattern=element.msi",
            "cells set north-1 hardware.failed_elements=",
            "cells set --all optimization.coordinate=true") { words, all, Output.FormatOption() }
            .With(Connection.Options())
            .Does(run => run.Get(all) ? SetAllAsync(run, run.Get(words)) : SetOneAsync(run, run.Get(words)[0], run.Get(words)[1..]));
    }

    private static async Task SetOneAsync(Invocation run, string id, string[] assignments)
    {
        if (assignments.Length == 0)
            throw new UsageException("Give a cell's id and then at least one SETTING=VALUE, or --all in place of the id.");
        var cell = new V1.Cell { CellId = id };
        var paths = SettingArguments.Apply(run, cell, assignments);
        using var client = run.Connect();
        // A mistyped id should be told as that, and not as a new cell without a position.
        if (!cell.HasLatitude)
            await client.Cells.GetCellAsync(new() { CellId = id }, cancellationToken: run.Cancellation);
        var result = await client.Cells.UpdateCellAsync(
            new() { Cell = cell, UpdateMask = new() { Paths = { paths } } }, cancellationToken: run.Cancellation);
        run.Warn(result.Warnings);
        if (run.WantsJson())
            run.PrintJson(result);
        else
            ShowCommand.PrintSettings(run, result.Cell);
    }

    private static async Task SetAllAsync(Invocation run, string[] assignments)
    {
        var change = new V1.Cell();
        var request = new V1.BatchUpdateCellsRequest
        {
            UpdateMask = new() { Paths = { SettingArguments.Apply(run, change, assignments) } },
        };
        using var client = run.Connect();
        foreach (var cell in (await CellsCommand.ListAllAsync(client, new(), run.Cancellation)).Cells)
            request.Cells.Add(new V1.Cell(change) { CellId = cell.CellId });

        // A value that no cell can take is told once, and not for every cell.
        if (request.Cells is [var first, ..])
        {
            await client.Cells.UpdateCellAsync(
                new() { Cell = first, UpdateMask = request.UpdateMask, ValidateOnly = true }, cancellationToken: run.Cancellation);
        }

        await ImportCommand.UpdateAsync(run, request);
    }
}
