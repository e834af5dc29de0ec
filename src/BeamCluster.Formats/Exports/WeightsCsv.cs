using System.Globalization;
using System.Numerics;
using System.Text;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>Weights as a table. Real and imaginary parts keep every bit; gain is in dB below an antenna's full power.</summary>
internal static class WeightsCsv
{
    public static string Write(V1.Weights message, BeamWeights weights, int[] beams, bool dualPolarized)
    {
        var text = new StringBuilder("cell_id,revision,beam,polarization,element,re,im,gain_db,phase_deg,gain_code,phase_code\n");
        var cellId = AsText(message.CellId);
        foreach (var beam in beams)
        {
            var codes = message.Beams[beam];
            for (var polarization = 0; polarization < (dualPolarized ? 2 : 1); polarization++)
            {
                for (var element = 0; element < weights.AntennaCount; element++)
                {
                    var weight = weights[element, beam];
                    double? gainDb = weight == Complex.Zero
                        ? null
                        : Rounded(20 * Math.Log10(weight.Magnitude * Math.Sqrt(weights.AntennaCount)));
                    text.Append(
                        CultureInfo.InvariantCulture,
                        $"{cellId},{message.Revision},{beam},{polarization},{element},{weight.Real},{weight.Imaginary},")
                        .Append(CultureInfo.InvariantCulture, $"{gainDb},{Rounded(double.RadiansToDegrees(weight.Phase))},")
                        .Append(CultureInfo.InvariantCulture, $"{Code(codes.GainCodes, element)},{Code(codes.PhaseCodes, element)}\n");
                }
            }
        }

        return text.ToString();
    }

    // A spreadsheet would run a field that starts like a formula; after an apostrophe it is text.
    private static string AsText(string text)
    {
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
        return text.Any(letter => letter is ',' or ';' or '"' or < ' ')
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }

    // Adding zero turns -0 into 0.
    private static double Rounded(double value) => Math.Round(value, 4) + 0.0;

    private static int? Code(IReadOnlyList<int> codes, int element) => codes.Count > 0 ? codes[element] : null;
}
