using System.Globalization;
using System.Text;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>
/// Writes a beam as an MSI (Planet) pattern: the cuts through its peak, in the panel's frame, so without mechanical tilt.
/// </summary>
internal static class MsiWriter
{
    private const double DeepestLossDb = 99;

    public static string Write(BeamPattern pattern, int beam, (Direction Direction, double GainDbi) peak, string name, double frequencyMhz)
    {
        var (azimuthDeg, elevationDeg) = peak.Direction;
        double[] Cut(Func<int, Direction> towards) =>
            [.. Enumerable.Range(0, 360).Select(angle => Math.Clamp(peak.GainDbi - pattern.GainDbi(towards(angle), beam), 0, DeepestLossDb))];
        var horizontal = Cut(angle => new(angle, elevationDeg));
        // The vertical cut goes down from the horizon ahead, and comes up behind.
        var vertical = Cut(angle => angle is > 90 and < 270 ? new(azimuthDeg + 180, angle - 180) : new(azimuthDeg, -Direction.Wrap(angle)));
        if (Math.Max(horizontal.Min(), vertical.Min()) > 3)
        {
            throw new InvalidInputException(
                $"beam {beam}",
                "narrower than one degree",
                "must be wider for the steps of an MSI file. Export its weights as CSV or JSON");
        }

        var text = new StringBuilder();
        var invariant = CultureInfo.InvariantCulture;
        text.Append(invariant, $"NAME {name}\nMAKE BeamCluster\nFREQUENCY {frequencyMhz}\n")
            .Append(invariant, $"H_WIDTH {WidthDeg(horizontal, azimuthDeg):0.#}\nV_WIDTH {WidthDeg(vertical, -elevationDeg):0.#}\n")
            .Append(invariant, $"FRONT_TO_BACK {horizontal[At(azimuthDeg + 180)]:0.#}\nGAIN {peak.GainDbi:F2} dBi\n")
            .Append(invariant, $"TILT ELECTRICAL\nELECTRICAL_TILT {Math.Round(-elevationDeg, 1) + 0.0}\n")
            .Append(invariant, $"COMMENT Computed. The peak is at azimuth {Math.Round(azimuthDeg, 1) + 0.0}. ")
            .Append("Gain is relative to the whole array's power.\n");
        foreach (var (key, cut) in new[] { ("HORIZONTAL", horizontal), ("VERTICAL", vertical) })
        {
            text.Append(key).Append(" 360\n");
            for (var angle = 0; angle < 360; angle++)
                text.Append(invariant, $"{angle} {cut[angle]:F2}\n");
        }

        return text.ToString();
    }

    private static int At(double angleDeg) => ((int)Math.Round(angleDeg) % 360 + 360) % 360;

    // Between the points 3 dB down on either side of the peak.
    private static double WidthDeg(double[] lossDb, double peakDeg)
    {
        return Reach(1) + Reach(-1);

        double Reach(int side)
        {
            for (var step = 1; step <= 180; step++)
            {
                var (inner, outer) = (lossDb[At(At(peakDeg) + side * (step - 1))], lossDb[At(At(peakDeg) + side * step)]);
                if (outer > 3)
                    return step - 1 + (inner < 3 ? (3 - inner) / (outer - inner) : 0);
            }

            return 180;
        }
    }
}
