using System.Text.RegularExpressions;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>Reads an antenna pattern in the MSI (Planet) format, whatever the file is called.</summary>
internal sealed partial class MsiReader
{
    private const double DipoleGainDbi = 2.15;

    private readonly TextInput input;
    private readonly Dictionary<string, Cut> cuts = [];
    private string? name;
    private double? gainDbi;

    private MsiReader(TextInput input) => this.input = input;

    private string Here => $"{input.Name} line {input.Line - 1}";

    /// <exception cref="InvalidInputException">The file is not such a pattern.</exception>
    public static V1.PatternCuts Read(InputFile file) => new MsiReader(new(file)).Read();

    /// <summary>The pattern's gain and where it points, for the user to check against its data sheet.</summary>
    public static string Describe(V1.PatternCuts pattern)
    {
        var tiltDeg = PeakDeg(pattern.VerticalLossDb, reachDeg: 90);
        return $"{pattern.Name}, {pattern.PeakGainDbi:0.##} dBi at azimuth {PeakDeg(pattern.HorizontalLossDb, reachDeg: 180):0.#}, " +
            $"{Math.Abs(tiltDeg):0.#} degrees {(tiltDeg < 0 ? "up" : "down")}";
    }

    // The middle one of the angles with the least loss, within some reach of straight ahead.
    private static double PeakDeg(IReadOnlyList<double> lossDb, double reachDeg)
    {
        var samples = lossDb.Select((loss, i) => (AngleDeg: Direction.Wrap(360.0 * i / lossDb.Count), LossDb: loss))
            .Where(sample => Math.Abs(sample.AngleDeg) <= reachDeg).ToArray();
        var least = samples.Min(sample => sample.LossDb);
        double[] best = [.. samples.Where(sample => sample.LossDb == least).Select(sample => sample.AngleDeg).Order()];
        return best[(best.Length - 1) / 2];
    }

    private V1.PatternCuts Read()
    {
        Cut? cut = null;
        while (input.ReadLine(out var text))
        {
            var line = Spelling.Plain(text).Trim(' ', '\t', '\0', '\u001A');
            if (line is "" or ['#' or '`' or '!', ..] or ['/', '/', ..])
                continue;
            if (Keyword().Match(line) is { Success: true } keyword)
                cut = ReadKeyword(keyword.Groups["key"].Value.ToUpperInvariant(), keyword.Groups["value"].Value, cut);
            else if (cut is not null)
                ReadSample(line, cut);
        }

        if (cuts.Count < 2)
        {
            throw new InvalidInputException(
                input.Name,
                $"without a {(cuts.ContainsKey("HORIZONTAL") ? "VERTICAL" : "HORIZONTAL")} cut",
                "must be an MSI (Planet) pattern with both");
        }

        var pattern = new V1.PatternCuts
        {
            Name = name is { Length: > 0 } ? name[..Math.Min(name.Length, 100)] : Path.GetFileNameWithoutExtension(input.Name),
            PeakGainDbi = gainDbi ?? throw new InvalidInputException(input.Name, "without a GAIN", "must state it, as in GAIN 8 dBi"),
        };
        // Some files list gains below the peak instead of losses.
        var values = cuts.Values.SelectMany(each => each.Samples.Values).ToArray();
        var sign = values.All(value => value <= 0) && values.Any(value => value < -1) ? -1 : 1;
        pattern.HorizontalLossDb.AddRange(Resample("HORIZONTAL", sign));
        pattern.VerticalLossDb.AddRange(Resample("VERTICAL", sign));
        return pattern;
    }

    // Returns the cut that the following lines belong to.
    private Cut? ReadKeyword(string key, string value, Cut? current)
    {
        switch (key)
        {
            case "NAME" or "FILENAME":
                name = key == "NAME" ? value : name ?? value;
                return current;
            case "GAIN":
                var gain = Gain().Match(value);
                if (Numbers.Read(gain.Groups["number"].ValueSpan) is not { Value: >= -100 and <= 65 } number)
                    throw new InvalidInputException($"{Here}: GAIN", value, "must be a number from -100 to 65, in dBd or marked dBi");
                gainDbi = Math.Round(number.Value + (value.Contains("dBi", StringComparison.OrdinalIgnoreCase) ? 0 : DipoleGainDbi), 10);
                return current;
            case "HORIZONTAL" or "VERTICAL":
                var cut = new Cut(Numbers.Read(value)?.Value);
                return cuts.TryAdd(key, cut)
                    ? cut
                    : throw new InvalidInputException(Here, $"a second {key} cut", "must be the only one. Keep one pattern in a file");
            default:
                return current;
        }
    }

    private void ReadSample(string line, Cut cut)
    {
        var words = line.Split([' ', '\t', ';'], StringSplitOptions.RemoveEmptyEntries);
        words = words is [var joined]
            ? joined.Split(',')
            : [.. words.Select(word => word.TrimEnd(',')).Where(word => word is not ("" or "dB" or "deg"))];
        if (words is not [var angleText, var lossText]
            || Numbers.Read(angleText) is not { Value: >= -360 and <= 360 and var angleDeg, Unit: null or "deg" }
            || Numbers.Read(lossText) is not { Value: >= -1000 and <= 1000 and var lossDb, Unit: null or "db" })
        {
            throw new InvalidInputException(Here, line, "must be an angle in degrees and a loss in dB");
        }

        if (++cut.LineCount > CutPattern.MaxSamples + 1)
            throw new InvalidInputException(Here, "past the end of a cut", $"must be among its first {CutPattern.MaxSamples} angles");
        // 360 may close the circle, and 180 may follow -180.
        if (!cut.Samples.TryAdd(Math.Round((angleDeg + 360) % 360, 6) % 360, lossDb) && Math.Abs(angleDeg) is not (180 or 360 or 0))
            throw new InvalidInputException($"{Here}: the angle", angleDeg, "must come once in a cut");
    }

    // Equal steps from angle 0: the file's finest, but at most one degree.
    private double[] Resample(string key, int sign)
    {
        var cut = cuts[key];
        if (cut.LineCount == 0
            || (cut.StatedCount is { } stated && cut.LineCount != stated && cut.Samples.Count != stated && !SpansCircle(cut, stated)))
            throw new InvalidInputException(
                $"{input.Name}: the {key} cut", $"{cut.LineCount} lines long", $"must have the {cut.StatedCount ?? 360} that it announces");
        if (cut.Samples.Values.Min(loss => sign * loss) is < -1 and var negative)
        {
            throw new InvalidInputException(
                $"{input.Name}: a loss in the {key} cut", negative, "must be in dB below the peak, and so not negative");
        }

        double[] angles = [cut.Samples.Keys[^1] - 360, .. cut.Samples.Keys, cut.Samples.Keys[0] + 360];
        double[] losses = [cut.Samples.Values[^1], .. cut.Samples.Values, cut.Samples.Values[0]];
        var count = (int)Math.Clamp(Math.Round(360 / angles.Zip(angles[1..], (from, to) => to - from).Min()), 360, CutPattern.MaxSamples);
        var resampled = new double[count];
        for (int i = 0, below = 0; i < count; i++)
        {
            var angleDeg = Math.Round(360.0 * i / count, 6);
            while (angles[below + 1] <= angleDeg)
                below++;
            resampled[i] = sign * double.Lerp(
                losses[below], losses[below + 1], (angleDeg - angles[below]) / (angles[below + 1] - angles[below])) + 0.0;
        }

        return resampled;
    }

    // "360" is also written for a whole circle in other steps than one degree.
    private static bool SpansCircle(Cut cut, double stated) =>
        stated == 360 && cut.Samples.Keys.Index().All(
            sample => Math.Abs(sample.Item - 360.0 * sample.Index / cut.Samples.Count) < 0.01) && cut.Samples.Count > 1;

    [GeneratedRegex(@"^(?<key>[A-Za-z][A-Za-z_]*)[ \t:=,;]*(?<value>.*)$", RegexOptions.ExplicitCapture)]
    private static partial Regex Keyword();

    [GeneratedRegex(
        @"^(\(?db[id]\)?[ \t:=]*)?(?<number>[-+]?[0-9.,]+)[ \t]*(\(?db[id]?\)?)?$",
        RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Gain();

    private sealed class Cut(double? statedCount)
    {
        public double? StatedCount => statedCount;

        public SortedList<double, double> Samples { get; } = [];

        public int LineCount { get; set; }
    }
}
