using System.Security.Cryptography;
using System.Text;
using BeamCluster.Beamforming;
using Google.Protobuf;

namespace BeamCluster.Formats;

/// <summary>Turns a revision into the files that a request asks for.</summary>
/// <param name="message">The revision.</param>
/// <param name="weights">Its beams.</param>
/// <param name="site">The cell that radiates them.</param>
/// <param name="dualPolarized">Whether the radio takes the weights twice, one polarization after the other.</param>
internal sealed class WeightsExport(V1.Weights message, BeamWeights weights, CellSite site, bool dualPolarized)
{
    private readonly V1.ExportWeightsResponse response = new();

    /// <exception cref="InvalidInputException">The request breaks a rule, or its format cannot hold these weights.</exception>
    public V1.ExportWeightsResponse Write(V1.ExportWeightsRequest request, CancellationToken cancellation = default)
    {
        Check(request);
        int[] beams = request.HasBeam ? [request.Beam] : [.. Enumerable.Range(0, weights.BeamCount)];
        var part = request.HasBeam ? $"-beam{request.Beam}" : "";
        switch (request.Format)
        {
            case V1.ExportFormat.Csv:
                Add($"{part}.csv", "text/csv", WeightsCsv.Write(message, weights, beams, dualPolarized));
                break;
            case V1.ExportFormat.Msi:
                AddPatterns(beams);
                break;
            case V1.ExportFormat.Grid:
                Add(
                    $"{part}-grid.csv",
                    "text/csv",
                    PatternGrid.Write(
                        Pattern(), beams, request.HasGridStepDeg ? request.GridStepDeg : 1, weights.AntennaCount, cancellation));
                break;
            case V1.ExportFormat.Oran or V1.ExportFormat.OranBfp:
                var compressed = request.Format == V1.ExportFormat.OranBfp;
                var extensions = OranExtension.Write(
                    weights, dualPolarized, request.HasIqWidthBits ? request.IqWidthBits : compressed ? 9 : 16, compressed);
                foreach (var beam in beams)
                    Add($"-beam{beam}{(compressed ? "-bfp" : "")}.oran", "application/octet-stream", ByteString.CopyFrom(extensions[beam]));
                break;
            default:
                var chosen = message.Clone();
                chosen.Beams.Clear();
                chosen.Beams.AddRange(beams.Select(beam => message.Beams[beam]));
                Add(
                    $"{part}.json",
                    "application/json",
                    new JsonFormatter(JsonFormatter.Settings.Default.WithFormatDefaultValues(true)).Format(chosen) + "\n");
                break;
        }

        return response;
    }

    // An id may hold any character. Where some had to go, a hash keeps the names of different cells apart.
    private static string FileStem(string cellId)
    {
        var safe = string.Concat(
            cellId.Take(60).Select(
                (letter, place) => char.IsAsciiLetterOrDigit(letter) || letter == '_' || (letter == '-' && place > 0) ? letter : '_'));
        return safe == cellId ? safe : $"{safe}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(cellId)))[..8]}";
    }

    private void Check(V1.ExportWeightsRequest request)
    {
        var rules = new InputRules();
        rules.Require(
            Enum.IsDefined(request.Format),
            "format",
            request.Format,
            "must be JSON, CSV, MSI, grid, O-RAN or O-RAN in block floating point");
        rules.Between("beam", request.Beam, 0, weights.BeamCount - 1);
        if (request.HasIqWidthBits)
            rules.Between("iq_width_bits", request.IqWidthBits, 2, 16);
        if (request.HasGridStepDeg)
            rules.Between("grid_step_deg", request.GridStepDeg, 0.1, 90);
        rules.ThrowIfBroken();
    }

    private BeamPattern Pattern() => weights.AntennaCount == site.Array.Count
        ? new(site.Array, site.Hardware, weights)
        : throw new InvalidInputException(
            "revision",
            message.Revision,
            $"must fit today's array of {site.Array.Count} antennas to have a pattern; it has {weights.AntennaCount}");

    private void AddPatterns(int[] beams)
    {
        var pattern = Pattern();
        var peaks = pattern.Peaks();
        foreach (var beam in beams)
        {
            if (peaks[beam].GainDbi <= BeamPattern.FloorDbi)
                response.Warnings.Add($"Beam {beam} has no power, and so no pattern.");
            else
            {
                Add(
                    $"-beam{beam}.msi",
                    "text/plain",
                    MsiWriter.Write(
                        pattern, beam, peaks[beam], $"{FileStem(message.CellId)}-r{message.Revision}-beam{beam}", site.FrequencyMhz));
            }
        }
    }

    private void Add(string ending, string mediaType, string text) => Add(ending, mediaType, ByteString.CopyFromUtf8(text));

    private void Add(string ending, string mediaType, ByteString content) =>
        response.Files.Add(
            new V1.ExportedFile { Name = $"{FileStem(message.CellId)}-r{message.Revision}{ending}", MediaType = mediaType, Content = content });
}
