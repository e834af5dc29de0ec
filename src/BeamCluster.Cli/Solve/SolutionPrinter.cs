using BeamCluster.Beamforming;

namespace BeamCluster.Cli;

/// <summary>Prints each solution as soon as it is there, and counts the problems that were refused.</summary>
internal sealed class SolutionPrinter(Invocation run, bool withBound)
{
    private readonly HashSet<string> boundNotes = [];
    private int solved, refused;

    public void Print(V1.Solution solution)
    {
        solved++;
        var (method, stopReason) = (Choice.Spell(solution.Method), Choice.Spell(solution.StopReason));
        if (run.WantsJson())
        {
            // The two enums are spelled as flags are. A quote inside the id is escaped, so neither pattern can match there.
            run.Terminal.Output.WriteLine(Output.ToJson(solution)
                .Replace($"\"method\": \"METHOD_{Shouted(method)}\"", $"\"method\": \"{method}\"", StringComparison.Ordinal)
                .Replace(
                    $"\"stopReason\": \"STOP_REASON_{Shouted(stopReason)}\"",
                    $"\"stopReason\": \"{stopReason}\"",
                    StringComparison.Ordinal));
            return;
        }

        if (solved == 1)
            PrintLine("Problem", "Method", "Beams", "Utility bit/s/Hz", "Bound", "Gap", "ms", "Stopped");
        PrintLine(
            solution.Id, method, $"{solution.Beams.Count}", $"{solution.UtilityBpsHz:F4}",
            solution.HasUpperBoundBpsHz ? $"{solution.UpperBoundBpsHz:F4}" : "-", solution.HasGapBpsHz ? $"{solution.GapBpsHz:F4}" : "-",
            $"{solution.SolveSeconds * 1000:F2}", stopReason);
        if (solution.BoundNote.Length > 0)
            boundNotes.Add(solution.BoundNote);
        run.Warn(solution.QuietResults.Where(quiet => !quiet.Met).Select(quiet =>
            $"{solution.Id}: the quiet direction at azimuth {quiet.Direction.AzimuthDeg} gets {quiet.GainDb:F1} dB, " +
            $"over its ceiling of {quiet.Direction.MaxGainDb}."));
    }

    public void Refuse(string place, string why)
    {
        refused++;
        run.Note($"error: {place}: {why}");
    }

    public void Finish(string fileName)
    {
        foreach (var note in boundNotes)
            run.Note(note);
        if (solved + refused == 0)
        {
            throw new InvalidInputException(
                fileName, "", "must have a problem, such as {\"hotspots\":[{\"azimuthDeg\":20,\"snrDb\":10,\"users\":1}]}");
        }

        if (refused > 0)
            throw new UsageException($"{refused} of {solved + refused} problems could not be solved.");
        if (!run.WantsJson())
            run.Note("For the weights, give --format json.");
    }

    private static string Shouted(string flagValue) => flagValue.ToUpperInvariant().Replace('-', '_');

    private void PrintLine(string id, string method, string beams, string utility, string bound, string gap, string time, string stopped) =>
        run.Terminal.Output.WriteLine(
            Terminal.Printable(
                $"{id,-20} {method,-6} {beams,5} {utility,16}{(withBound ? $" {bound,8} {gap,7}" : "")} {time,8}  {stopped}"));
}
