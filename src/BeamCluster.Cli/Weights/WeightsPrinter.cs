using System.CommandLine;
using System.Numerics;
using BeamCluster.Api;

namespace BeamCluster.Cli;

internal enum WeightsFormat
{
    Table,
    Json,
    Csv,
    Msi,
    Grid,
    Oran,
    OranBfp,
}

/// <summary>The options that choose a form for weights, and their printing or saving.</summary>
internal sealed class WeightsPrinter
{
    private readonly Option<WeightsFormat?> format = Choice.Option<WeightsFormat>(
        "--format",
        "msi is a pattern for each beam, grid is gain over all directions, and oran is section extension 1. " +
        "Default: a table on a terminal, JSON when piped.");

    private readonly Option<string> folder = ValueOption.Of<string>(
        "--out", "DIR", "Write files into this folder, instead of to standard output.");
    private readonly Option<int?> beam = ValueOption.Of<int?>("--beam", "N", "Only this beam, from 0.");
    private readonly Option<int?> width = ValueOption.Of<int?>(
        "--iq-width-bits", "N", "For O-RAN: the bits of each I and Q. Default: 16, or 9 for oran-bfp.");
    private readonly Option<double?> step = ValueOption.Of<double?>("--grid-step-deg", "DEG", "For the grid. Default: 1.");
    private bool headerPrinted;

    public Option[] Options => [format, folder, beam, width, step];

    /// <param name="run">The command line.</param>
    /// <param name="client">The server, which writes the exports.</param>
    /// <param name="weights">The revision.</param>
    /// <param name="inFull">Whether a table shows every element, or just one line.</param>
    public async Task PrintAsync(Invocation run, BeamClusterClient client, V1.Weights weights, bool inFull)
    {
        var chosen = run.Get(format) ?? (run.Terminal.OutputIsInteractive && !run.Has(folder) ? WeightsFormat.Table : WeightsFormat.Json);
        if (chosen == WeightsFormat.Table && (run.Has(folder) || run.Has(beam)))
            throw new UsageException("--out and --beam need another --format than table.");
        if (chosen == WeightsFormat.Table)
            PrintTable(run, weights, inFull);
        else if (chosen == WeightsFormat.Json && !run.Has(folder) && !run.Has(beam))
            run.PrintJson(weights);
        else
            await ExportAsync(run, client, weights, chosen);
    }

    private static void PrintTable(Invocation run, V1.Weights weights, bool inFull)
    {
        run.PrintFacts((weights.CellId, $"{weights.UtilityBpsHz,6:F2} bit/s/Hz  {WeightsCommand.Headline(weights)}"));
        if (!inFull)
            return;
        run.PrintFacts([.. weights.Beams.Select((each, index) =>
            ($"Beam {index}", each.HasAzimuthFromDeg ? $"serves azimuths {each.AzimuthFromDeg:F1} to {each.AzimuthToDeg:F1}" : "serves nobody"))]);
        var count = weights.Beams[0].Re.Count;
        run.PrintTable(
            ["Element", .. weights.Beams.SelectMany((_, index) => new[] { $"Beam {index} dB", "Phase °" })],
            Enumerable.Range(0, count).Select(
                element => weights.Beams.SelectMany(
                    each => Polar(new(each.Re[element], each.Im[element]))).Prepend($"{element}").ToArray()));

        string[] Polar(Complex weight) => weight == Complex.Zero ? ["-", "-"]
            : [$"{Math.Round(20 * Math.Log10(weight.Magnitude * Math.Sqrt(count)), 1) + 0.0:F1}", $"{double.RadiansToDegrees(weight.Phase):F1}"];
    }

    private async Task ExportAsync(Invocation run, BeamClusterClient client, V1.Weights weights, WeightsFormat chosen)
    {
        var request = new V1.ExportWeightsRequest
        {
            CellId = weights.CellId,
            Revision = weights.Revision,
            Format = Enum.Parse<V1.ExportFormat>(chosen.ToString()),
        };
        if (run.Get(beam) is { } index)
            request.Beam = index;
        if (run.Get(width) is { } bits)
            request.IqWidthBits = bits;
        if (run.Get(step) is { } degrees)
            request.GridStepDeg = degrees;
        var export = await client.Weights.ExportWeightsAsync(request, cancellationToken: run.Cancellation);
        run.Warn(export.Warnings);

        foreach (var file in export.Files)
        {
            if (run.Get(folder) is { } name)
                await SaveAsync(run, name, file);
            else
                Print(run, file, chosen);
        }

        if (export.Files.Count > 1 && !run.Has(folder) && !headerPrinted)
            run.Note($"These are {export.Files.Count} beams, one after another. For separate files, give --out DIR or --beam N.");
        headerPrinted = true;
    }

    private static async Task SaveAsync(Invocation run, string folder, V1.ExportedFile file)
    {
        if (folder.Length == 0)
            throw new UsageException("--out is empty, but must name a folder.");
        Directory.CreateDirectory(folder);
        var path = Path.Combine(folder, Path.GetFileName(file.Name));
        await File.WriteAllBytesAsync(path, file.Content.Memory, CancellationToken.None);
        run.Terminal.Output.WriteLine(Terminal.Printable(path));
    }

    private void Print(Invocation run, V1.ExportedFile file, WeightsFormat chosen)
    {
        var bytes = file.Content.Span;
        // A watch prints one table, however many revisions.
        if (chosen == WeightsFormat.Csv && headerPrinted)
            bytes = bytes[(bytes.IndexOf((byte)'\n') + 1)..];
        if (chosen is WeightsFormat.Oran or WeightsFormat.OranBfp && run.Terminal.OutputIsInteractive)
            run.Terminal.Output.WriteLine(Convert.ToHexStringLower(bytes));
        else
            run.Terminal.OutputBytes.Write(bytes);
    }
}
