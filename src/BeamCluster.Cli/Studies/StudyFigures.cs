using BeamCluster.Beamforming;
using BeamCluster.Formats;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace BeamCluster.Cli;

/// <summary>A study's results as charts. A method has the same colour in all of them.</summary>
internal static class StudyFigures
{
    // In the order of the palette.
    private static readonly string[] Methods = ["auto", "posbc", "sdr", "gp", "sbc", "mev", StudyCase.Bound];

    private static readonly ChartAxis Azimuth = new("Azimuth (degrees)") { Min = -90, Max = 90, Step = 30 };
    private static readonly ChartAxis Gain = new("Gain over one element at full power (dB)") { Min = -30, Max = 10 };

    public static IEnumerable<(string Name, LineChart Chart)> Of(Study study, StudySeries[] all) => study.Kind switch
    {
        StudyKind.Trials => all.GroupBy(series => series.Case.Hotspots, (count, group) => ($"trials-k{count}", Trials(study, [.. group]))),
        StudyKind.Runtime => [("runtime", Runtime(study, all))],
        StudyKind.Cdf =>
            [("cdf", Distributions(study, all)), ("cdf-one-beam", Distributions(study, [.. all.Where(series => series.Case.Beams == 1)]))],
        _ =>
        [
            ("patterns-one-beam",
                OneBeamPatterns([.. all.Where(series => series.Case is { Beams: 1, Method: "sbc" or "posbc" or "sdr" or "auto" })])),
            .. all.Where(series => series.Case is { Beams: 2, Method: "sbc" or "gp" or "auto" })
                .Select(series => ($"patterns-two-beams-{series.Case.Method}", TwoBeamPatterns(series))),
        ],
    };

    private static LineChart Trials(Study study, StudySeries[] all)
    {
        var bound = all.First(series => series.Case.Method == StudyCase.Bound).UtilitiesBpsHz.Average();
        var autoGap = bound - all.First(series => series.Case.Method == "auto").UtilitiesBpsHz.Average();
        var lines = new List<ChartSeries>();
        foreach (var method in new[] { "posbc", "sdr" })
        {
            var runs = Array.FindAll(all, series => series.Case.Method == method);
            lines.AddRange(BesidePublished(
                runs, studied => studied.Trials, series => bound - series.UtilitiesBpsHz.Average(), PublishedFigures.GapBpsHz));
        }

        lines.Add(Line("auto", "auto (no trials)", Study.TrialCounts.Select(trials => ((double)trials, autoGap))));
        return new($"Distance to the bound with {all[0].Case.Hotspots} hotspots", new("Trials") { Logarithmic = true },
            new("Bound less utility (bit/s/Hz)") { Min = 0 }, lines)
        {
            Subtitle = Invariant($"Means of {study.Drops:N0} simulated drops; one beam on 4 by 12 antennas. Lower is better."),
        };
    }

    private static LineChart Runtime(Study study, StudySeries[] all)
    {
        ChartSeries[] lines = [.. all.GroupBy(series => series.Case.Method).SelectMany(runs => BesidePublished(
            [.. runs], studied => studied.Hotspots, series => 1000 * series.Seconds.Median(), studied =>
                1000 * PublishedFigures.Seconds(studied)))];
        return new("Time to find one beam", new("Hotspots") { Min = 2, Max = 18, Step = 2 }, new("Time (ms)") { Logarithmic = true }, lines)
        {
            Subtitle = Invariant($"Medians of {study.Drops:N0} simulated drops on one thread, with 1,000 trials. The published times are from another machine."),
        };
    }

    /// <summary>One method's line, and the published one where there is any.</summary>
    private static IEnumerable<ChartSeries> BesidePublished(
        StudySeries[] runs, Func<StudyCase, double> x, Func<StudySeries, double> ours, Func<StudyCase, double?> published)
    {
        var method = runs[0].Case.Method;
        yield return Line(method, method, runs.Select(series => (x(series.Case), ours(series)))) with { Marked = true };
        var theirs = Line(method, $"{method}, published", runs.Select(series => (x(series.Case), published(series.Case) ?? double.NaN)));
        if (theirs.Points.Any(point => double.IsFinite(point.Y)))
            yield return theirs with { Marked = true, Dashed = true };
    }

    private static LineChart Distributions(Study study, StudySeries[] all) => new(
        $"Utility with {all[0].Case.Hotspots} hotspots",
        new("Utility (bit/s/Hz)"),
        new("Share of drops at or below") { Min = 0, Max = 1 },
        [.. all.Select(series => ChartSeries.Distribution($"{series.Case.Method}, {(series.Case.Beams == 1 ? "1 beam" : "2 beams")}", series.UtilitiesBpsHz) with
        {
            Colour = Array.IndexOf(Methods, series.Case.Method),
            Dashed = series.Case.Beams > 1,
        })])
    {
        Subtitle = Invariant($"{study.Drops:N0} simulated drops on 4 by 12 antennas, with 1,000 trials."),
    };

    private static LineChart OneBeamPatterns(StudySeries[] all) => new("One beam for four hotspots", Azimuth, Gain,
    [
        .. all.Select(series => Line(series.Case.Method, Invariant($"{series.Case.Method}: {series.UtilitiesBpsHz[0]:F2} bit/s/Hz"), StudyTables.Cut(series, 0))),
        Hotspots("hotspots", beams: 1, section: 0) with { Colour = Array.IndexOf(Methods, StudyCase.Bound) },
    ])
    {
        Subtitle = "Simulated: a row of 8 isotropic elements, half a wavelength apart.",
    };

    private static LineChart TwoBeamPatterns(StudySeries series) => new($"Two beams by {series.Case.Method}", Azimuth, Gain,
    [
        new("left beam", StudyTables.Cut(series, 0)) { Colour = 0 },
        Hotspots("its hotspots", beams: 2, section: 0) with { Colour = 0 },
        new("right beam", StudyTables.Cut(series, 1)) { Colour = 1 },
        Hotspots("its hotspots", beams: 2, section: 1) with { Colour = 1 },
    ])
    {
        Subtitle = Invariant(
            $"Simulated: a row of 8 isotropic elements, half a wavelength apart. Utility {series.UtilitiesBpsHz[0]:F2} bit/s/Hz."),
    };

    private static ChartSeries Hotspots(string name, int beams, int section) => new(name,
        [.. PaperScenario.EightElements(beams).Hotspots.Where(hotspot => hotspot.Section == section)
            .Select(hotspot => (hotspot.Direction.AzimuthDeg, 8.5))])
    {
        Joined = false,
        Marked = true,
    };

    private static ChartSeries Line(string method, string name, IEnumerable<(double, double)> points) =>
        new(name, [.. points]) { Colour = Array.IndexOf(Methods, method) };
}
