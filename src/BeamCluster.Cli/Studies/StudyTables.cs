using BeamCluster.Beamforming;
using MathNet.Numerics.Statistics;

namespace BeamCluster.Cli;

/// <summary>A study's results as tables.</summary>
internal static class StudyTables
{
    /// <summary>One row for each case, beside the published figures.</summary>
    public static StudyTable Summary(Study study, StudySeries[] all)
    {
        Column[] figures = study.Kind switch
        {
            StudyKind.Trials =>
            [
                new("standard_error_bps_hz", "Std. error",
                    series => study.Drops > 1 ? series.UtilitiesBpsHz.StandardDeviation() / Math.Sqrt(study.Drops) : null),
                new("published_utility_bps_hz", "Published", series => PublishedFigures.UtilityBpsHz(series.Case)),
                new("published_gap_bps_hz", "Its gap", series => PublishedFigures.GapBpsHz(series.Case)),
            ],
            StudyKind.Runtime =>
            [
                new("mean_ms", "Mean ms", series => 1000 * series.Seconds.Average()),
                new("median_ms", "Median ms", series => 1000 * series.Seconds.Median()),
                new("published_utility_bps_hz", "Published", series => PublishedFigures.UtilityBpsHz(series.Case)),
                new("published_ms", "Its ms", series => (int?)(1000 * PublishedFigures.Seconds(series.Case) + 0.5)),
            ],
            StudyKind.Cdf =>
            [
                new("p5_bps_hz", "5%", series => series.UtilitiesBpsHz.Percentile(5)),
                new("median_bps_hz", "Median", series => series.UtilitiesBpsHz.Median()),
                new("p95_bps_hz", "95%", series => series.UtilitiesBpsHz.Percentile(95)),
            ],
            _ => [],
        };
        Column[] columns =
        [
            new("hotspots", "K", series => series.Case.Hotspots),
            new("beams", "L", series => series.Case.Beams),
            new("method", "Method", series => series.Case.Method),
            new("trials", "Trials", series => series.Case.Trials > 0 ? series.Case.Trials : null),
            new("utility_bps_hz", "Utility", series => series.UtilitiesBpsHz.Average()),
            new("gap_bps_hz", "Gap", series => BoundOf(series, all).UtilitiesBpsHz.Average() - series.UtilitiesBpsHz.Average()),
            .. figures,
        ];
        return new(
            [.. columns.Select(column => (column.Name, column.Heading))],
            [.. all.Select(series => Array.ConvertAll(columns, column => column.Cell(series)))]);
    }

    /// <summary>What the figures are drawn from: every drop's utilities, or every beam's gain at each azimuth.</summary>
    public static IEnumerable<(string Name, StudyTable Table)> Details(Study study, StudySeries[] all)
    {
        if (study.Kind != StudyKind.Patterns)
        {
            yield return ($"{Choice.Spell(study.Kind)}-drops", new(
                [("drop", ""), .. all.Select(series => ($"{NameOf(series.Case)}_bps_hz", ""))],
                [.. Enumerable.Range(0, study.Drops)
                    .Select(drop => (object?[])[drop, .. all.Select(series => series.UtilitiesBpsHz[drop])])]));
            yield break;
        }

        var cuts = all.Where(series => series.Weights is not null)
            .SelectMany(series => Enumerable.Range(0, series.Case.Beams),
                (series, beam) => (Name: $"{NameOf(series.Case)}_beam{beam}_db", Cut: Cut(series, beam)))
            .ToArray();
        yield return ("patterns-gains", new(
            [("azimuth_deg", ""), .. cuts.Select(cut => (cut.Name, ""))],
            [.. cuts[0].Cut.Select((point, i) => (object?[])[point.AzimuthDeg, .. cuts.Select(cut => cut.Cut[i].GainDb)])]));
    }

    /// <summary>A beam of the patterns study, against one element at full power.</summary>
    public static (double AzimuthDeg, double GainDb)[] Cut(StudySeries series, int beam)
    {
        var array = PaperScenario.EightElements(series.Case.Beams).Array;
        return [.. Enumerable.Range(-180, 361).Select(step =>
            (step / 2.0, 10 * Math.Log10(Math.Max(series.Weights!.Gain(array.Signature(new(step / 2.0, 0)), beam), 1e-10))))];
    }

    private static StudySeries BoundOf(StudySeries series, StudySeries[] all) =>
        all.First(other => other.Case == series.Case with { Method = StudyCase.Bound, Trials = 0 });

    private static string NameOf(StudyCase studied) =>
        $"k{studied.Hotspots}_l{studied.Beams}_{studied.Method.Replace('-', '_')}{(studied.Trials > 0 ? $"_{studied.Trials}" : "")}";

    private sealed record Column(string Name, string Heading, Func<StudySeries, object?> Cell);
}
