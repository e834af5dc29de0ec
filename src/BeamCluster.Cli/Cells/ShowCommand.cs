using System.CommandLine;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

internal static class ShowCommand
{
    public static CliCommand Create()
    {
        var id = CellsCommand.IdArgument();
        var bound = new Option<bool>("--bound") { Description = "Also show the upper bound on utility, and the gap to it." };
        return new CliCommand(
            "show",
            "Shows a cell's settings, hotspots, sections and controllers.",
            "cells show north-1",
            "cells show north-1 --bound") { id, bound, Output.FormatOption() }
            .With(Connection.Options())
            .Does(async run =>
            {
                using var client = run.Connect();
                var cell = (await client.Cells.GetCellAsync(new() { CellId = run.Get(id) }, cancellationToken: run.Cancellation)).Cell;
                var request = new V1.GetCellStatusRequest { CellId = cell.CellId, IncludeBound = run.Get(bound) };
                var status = (await client.Cells.GetCellStatusAsync(request, cancellationToken: run.Cancellation)).Status;
                if (run.WantsJson())
                {
                    run.Terminal.Output.WriteLine($$"""{ "cell": {{Output.ToJson(cell)}}, "status": {{Output.ToJson(status)}} }""");
                    return;
                }

                PrintSettings(run, cell);
                run.Terminal.Output.WriteLine();
                run.PrintFacts([.. Facts(status)]);
                PrintTables(run, status);
                run.Warn(status.Warnings);
            });
    }

    public static void PrintSettings(Invocation run, V1.Cell cell) =>
        run.PrintFacts([.. SettingPaths.Describe(cell).Where(setting => setting.Path != "etag")]);

    private static IEnumerable<(string, string)> Facts(V1.CellStatus status)
    {
        yield return ("Weights", WeightsCommand.Headline(status.Weights) + (status.SolvePending ? "; a solve is due" : ""));
        var hidden = status.HiddenHotspotCount > 0 ? $", and {status.HiddenHotspotCount} too small to show" : "";
        yield return ("Users", $"{status.Users:0.#} in {status.Hotspots.Count} {(status.HotspotsGiven ? "given " : "")}hotspots{hidden}");
        yield return ("Utility", $"{status.UtilityBpsHz:F2} bit/s/Hz; {status.FairUserBpsHz:G3} for each user, as a geometric mean");
        var bound = status.HasUpperBoundBpsHz ? $"{status.UpperBoundBpsHz:F2} bit/s/Hz, a gap of {status.GapBpsHz:F2}. " : "";
        if (bound.Length + status.BoundNote.Length > 0)
            yield return ("Upper bound", (bound + status.BoundNote).Trim());
        yield return ("Weakest gain", $"{status.WeakestSectorGainDbi:F1} dBi in the sector; idle {status.IdleWeakestSectorGainDbi:F1}");
        var newest = status.NewestReportTime is { } time ? $", the newest from {Output.LocalTime(time)}" : "";
        yield return ("Reports", $"{status.AcceptedReportCount:N0}{newest}");
        foreach (var skip in status.Skipped)
            yield return ("Skipped", $"{skip.Count:N0}: {IngestTally.Spell(skip.Reason)}. {skip.LikelyCause}");
        foreach (var quiet in status.QuietResults)
        {
            yield return ("Quiet direction", $"azimuth {quiet.Direction.AzimuthDeg:0.#}, elevation {quiet.Direction.ElevationDeg:0.#}: " +
                $"{quiet.GainDb:F1} dB, ceiling of {quiet.Direction.MaxGainDb:0.#} {(quiet.Met ? "met" : "not met")}");
        }
    }

    private static void PrintTables(Invocation run, V1.CellStatus status)
    {
        run.PrintTable(["Beam", "From °", "To °", "Users", "Utility bit/s/Hz", "Power"], status.Sections.Select((section, beam) => new[]
        {
            $"{beam}", section.HasAzimuthFromDeg ? $"{section.AzimuthFromDeg:F1}" : "-",
            section.HasAzimuthToDeg ? $"{section.AzimuthToDeg:F1}" : "-",
            $"{section.Users:0.#}", $"{section.UtilityBpsHz:F2}", $"{100 * section.PowerShare:F0}%",
        }));
        if (status.Hotspots.Count > 0)
        {
            run.PrintTable(["Azimuth °", "Elevation °", "Spread °", "Users", "SNR dB", "Beam", "Rate bit/s/Hz"], status.Hotspots.Select(each => new[]
            {
                $"{each.Hotspot.AzimuthDeg:F1}", $"{each.Hotspot.ElevationDeg:F1}", $"{each.Hotspot.AzimuthSpreadDeg:F1}",
                $"{each.Hotspot.Users:0.#}",
                $"{each.Hotspot.SnrDb:F1}", $"{each.Hotspot.Section}", $"{each.RateBpsHz:F2}",
            }));
        }

        if (status.Controllers.Count > 0)
        {
            run.PrintTable(["Controller", "Applied", "Published", "Rejected", "Why", "Since"], status.Controllers.Select(controller => new[]
            {
                controller.ControllerId, $"{controller.AppliedRevision}", $"{status.Weights.Revision}",
                controller.RejectedRevision > 0 ? $"{controller.RejectedRevision}" : "-", controller.RejectionReason,
                Output.LocalTime(controller.UpdateTime),
            }));
        }
    }
}
