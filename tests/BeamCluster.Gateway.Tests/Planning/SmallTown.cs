using System.Globalization;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Gateway.Tests;

/// <summary>The reference networks as a client sends them.</summary>
internal static class SmallTown
{
    public static string PathOf(string file, string network = "hex21") => Repository.PathOf($"tests/reference/networks/{network}/{file}");

    public static PlanInput Input(int cells = 3, int hotspots = 12, PlanEffort effort = PlanEffort.Quick, string network = "hex21") => new()
    {
        Cells = { Rows("cells.csv", network).Take(cells).Select(row => new Cell { CellId = row[0], Latitude = Number(row[1]), Longitude = Number(row[2]), AzimuthDeg = Number(row[3]) }) },
        Hotspots = { Rows("hotspots.csv", network).Take(hotspots).Select(row => new GroundHotspot { Latitude = Number(row[0]), Longitude = Number(row[1]), Users = Number(row[2]) }) },
        Options = new() { Effort = effort, BackgroundShare = 0 },
    };

    /// <summary>Every state that a watch sends.</summary>
    public static async Task<List<PlanJob>> WatchToEndAsync(this V1.PlanningService.PlanningServiceClient planning, string planId)
    {
        using var watch = planning.WatchPlan(new() { PlanId = planId }, deadline: DateTime.UtcNow + 2 * Wait.Deadline);
        return await watch.ResponseStream.ReadAllAsync().Select(news => news.Job).ToListAsync();
    }

    public static async Task<GetPlanResponse> PlanAsync(this V1.PlanningService.PlanningServiceClient planning, StartPlanRequest request)
    {
        var planId = (await planning.StartPlanAsync(request)).Job.PlanId;
        var last = (await planning.WatchToEndAsync(planId))[^1];
        Assert.True(last.State == PlanState.Done, $"{last}");
        return await planning.GetPlanAsync(new() { PlanId = planId, IncludePlan = true, IncludeInput = true });
    }

    private static IEnumerable<string[]> Rows(string file, string network) => File.ReadLines(PathOf(file, network)).Skip(1).Select(line => line.Split(','));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
