using System.Numerics;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>
/// Weights as O-RAN fronthaul's section extension 1. An antenna's full amplitude, 1 / sqrt(M), is the largest positive value:
/// 2^(width - 1) - 1 without compression, and 32767 for mantissa times 2^exponent in block floating point.
/// </summary>
internal static class OranExtension
{
    // The length is one byte that counts 4-byte words.
    private const int MostBytes = 255 * 4;

    /// <summary>One extension for each beam. Together they keep every antenna within its power limit.</summary>
    public static byte[][] Write(BeamWeights weights, bool dualPolarized, int widthBits, bool blockFloatingPoint)
    {
        var headerBytes = blockFloatingPoint ? 4 : 3;
        var count = weights.AntennaCount * (dualPolarized ? 2 : 1);
        var roomBits = (MostBytes - headerBytes) * 8;
        if (2 * count * widthBits > roomBits)
        {
            var wayOut = roomBits / (2 * count) is >= 4 and var fitting ? $"Use {fitting} bits or fewer" : "Export CSV or JSON";
            throw new InvalidInputException(
                "the array",
                $"{count} weights a beam",
                $"must have at most {roomBits / (2 * widthBits)} for an O-RAN section extension 1 at {widthBits} bits. {wayOut}");
        }

        var (values, exponents) = Quantize(weights, widthBits, blockFloatingPoint);
        var extensions = new byte[weights.BeamCount][];
        for (var beam = 0; beam < extensions.Length; beam++)
        {
            var words = (headerBytes * 8 + 2 * count * widthBits + 31) / 32;
            var bytes = extensions[beam] = new byte[4 * words];
            (bytes[0], bytes[1], bytes[2]) = (1, (byte)words, (byte)((widthBits & 15) << 4 | (blockFloatingPoint ? 1 : 0)));
            if (blockFloatingPoint)
                bytes[3] = (byte)exponents[beam];

            var bit = 8 * headerBytes;
            for (var i = 0; i < 2 * count; i++)
            {
                var value = values[beam][i % values[beam].Length];
                for (var place = widthBits - 1; place >= 0; place--, bit++)
                    bytes[bit / 8] |= (byte)((value >> place & 1) << (7 - bit % 8));
            }
        }

        return extensions;
    }

    // For each beam: I and Q of each antenna in turn, and the exponent that they share.
    private static (int[][] Values, int[] Exponents) Quantize(BeamWeights weights, int widthBits, bool blockFloatingPoint)
    {
        var largest = (1 << (widthBits - 1)) - 1;
        long fullScale = blockFloatingPoint ? short.MaxValue : largest;
        var scale = fullScale * Math.Sqrt(weights.AntennaCount);
        double[][] exact = [.. Enumerable.Range(0, weights.BeamCount).Select(beam =>
            weights.Beam(beam).ToArray().SelectMany(weight => new[] { weight.Real * scale, weight.Imaginary * scale }).ToArray())];
        var exponents = Array.ConvertAll(exact, parts =>
            blockFloatingPoint
                ? Math.Max(0, 32 - BitOperations.LeadingZeroCount((uint)Math.Round(parts.Max(Math.Abs))) - widthBits + 1)
                : 0);
        int[][] values =
        [
            .. exact.Select(
                (parts, beam) => Array.ConvertAll(parts, part => Math.Clamp((int)Math.Round(Math.ScaleB(part, -exponents[beam])), -largest, largest))),
        ];

        // Rounding to the nearest can lift an antenna over its limit. The values that were rounded up the most then go one step down.
        for (var m = 0; m < weights.AntennaCount; m++)
        {
            (int Beam, int Index)[] parts = [.. Enumerable.Range(0, 2 * weights.BeamCount).Select(i => (i / 2, 2 * m + i % 2))];
            long Sent((int Beam, int Index) part) => (long)Math.Abs(values[part.Beam][part.Index]) << exponents[part.Beam];
            while (parts.Sum(part => Sent(part) * Sent(part)) > fullScale * fullScale)
            {
                var (beam, index) = parts.Where(part => Sent(part) > 0).MaxBy(part => Sent(part) - Math.Abs(exact[part.Beam][part.Index]));
                values[beam][index] -= Math.Sign(values[beam][index]);
            }
        }

        return (values, exponents);
    }
}
