using System.Globalization;
using System.Text;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>Beams' gain over the whole sphere in the panel's frame, as a table. Unlike two cuts, it holds every lobe.</summary>
internal static class PatternGrid
{
    // About 14 MB, and a few seconds.
    private const double MostValues = 2e6;
    private const double MostWork = 2e9;

    public static string Write(BeamPattern pattern, int[] beams, double stepDeg, int antennaCount, CancellationToken cancellation)
    {
        var mostDirections = Math.Min(MostValues / (beams.Length + 2), MostWork / antennaCount / beams.Length);
        var (across, up) = ((int)Math.Ceiling(360 / stepDeg - 1e-9), (int)(180 / stepDeg + 1e-9) + 1);
        if ((double)across * up > mostDirections)
        {
            throw new InvalidInputException(
                "grid_step_deg",
                stepDeg,
                $"must be at least {Math.Ceiling(10.1 * Math.Sqrt(360 * 180 / mostDirections)) / 10} for {beams.Length} beams of this array");
        }

        var text = new StringBuilder($"azimuth_deg,elevation_deg{string.Concat(beams.Select(beam => $",beam{beam}_gain_dbi"))}\n");
        for (var i = 0; i < across; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var j = 0; j < up; j++)
            {
                var direction = new Direction(Math.Round(i * stepDeg - 180, 9) + 0.0, Math.Round(j * stepDeg - 90, 9) + 0.0);
                text.Append(CultureInfo.InvariantCulture, $"{direction.AzimuthDeg},{direction.ElevationDeg}");
                foreach (var beam in beams)
                    text.Append(CultureInfo.InvariantCulture, $",{pattern.GainDbi(direction, beam):F2}");
                text.Append('\n');
            }
        }

        return text.ToString();
    }
}
