using System.Text.Json.Nodes;
using static System.FormattableString;

namespace BeamCluster.Cli;

/// <summary>The table of passive antennas against each cell alone against the coordinated plan.</summary>
internal static class PlanSummary
{
    public static string ToCsv(V1.Plan plan) =>
        "design,total_bps_hz,times_passive,total_mbps,mbps_per_km2,edge_user_bps_hz,median_user_bps_hz,fair_user_bps_hz\n" +
        string.Concat(Designs(plan).Select(design => string.Join(',',
            design.Key, design.Figures.TotalBpsHz, Gain(plan, design.Figures), design.Figures.TotalMbps, design.Figures.MbpsPerKm2,
            design.Figures.EdgeUserBpsHz, design.Figures.MedianUserBpsHz, design.Figures.FairUserBpsHz) + "\n"));

    public static void Print(Invocation run, V1.Plan plan, IReadOnlyList<string> files, string? planId)
    {
        if (run.WantsJson())
        {
            var result = new JsonObject(Designs(plan)
                .Select(design => KeyValuePair.Create(design.Key, JsonNode.Parse(Output.ToJson(design.Figures)))))
            {
                ["passiveTiltDeg"] = plan.PassiveTiltDeg,
                ["areaKm2"] = plan.AreaKm2,
                ["files"] = new JsonArray([.. files.Select(path => JsonValue.Create(path))]),
            };
            if (planId is not null)
                result["planId"] = planId;
            run.Terminal.Output.WriteLine(result.ToJsonString());
        }
        else
        {
            run.PrintTable(["Design", "Total", "Gain", "Mbit/s/km2", "Edge", "Median", "Fair"], Designs(plan).Select(design => new[]
            {
                design.Name,
                Invariant($"{design.Figures.TotalBpsHz:F1}"),
                Invariant($"{Gain(plan, design.Figures):F2}x"),
                Invariant($"{design.Figures.MbpsPerKm2:F1}"),
                PerUser(design.Figures.EdgeUserBpsHz),
                PerUser(design.Figures.MedianUserBpsHz),
                PerUser(design.Figures.FairUserBpsHz),
            }));
            run.Note("In bit/s/Hz. Edge, median and fair are the 5th percentile, median and geometric mean of each user's own throughput.");
        }

        if (plan.HandoverOffsets is [var largest, ..] offsets)
            run.Note(Invariant($"plan.json lists handover offsets: {offsets.Count:N0}, of up to {largest.OffsetDb:F1} dB."));
        foreach (var warning in plan.Warnings)
            run.Note(warning);
        run.Note($"Wrote {string.Join(", ", files)}.");

        // One number of decimals for all, which gives the passive median three digits.
        string PerUser(double bpsHz) =>
            bpsHz.ToString($"F{(int)Math.Clamp(3 - Math.Ceiling(Math.Log10(plan.Passive.MedianUserBpsHz)), 2, 9)}",
                System.Globalization.CultureInfo.InvariantCulture);
    }

    private static double Gain(V1.Plan plan, V1.NetworkFigures figures) => figures.TotalBpsHz / plan.Passive.TotalBpsHz;

    private static (string Key, string Name, V1.NetworkFigures Figures)[] Designs(V1.Plan plan) =>
    [
        ("passive", Invariant($"Passive, tilt {plan.PassiveTiltDeg}"), plan.Passive),
        ("alone", "Each cell alone", plan.Alone),
        ("optimized", "Coordinated", plan.Optimized),
        ("strongestBeam", "On strongest beam", plan.StrongestBeam),
    ];
}
