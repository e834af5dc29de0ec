using System.CommandLine;
using System.Diagnostics;
using BeamCluster.Beamforming;
using BeamCluster.Beamforming.Tests;
using BeamCluster.Cluster;
using BeamCluster.Formats;

namespace BeamCluster.Benchmarks;

/// <summary>The planner's quality and speed, beside the independent model's answers, each cell alone, and the paper's method.</summary>
internal static class PlanBenchmark
{
    private enum Part
    {
        Reference,
        Variants,
        Scale,
        Masts,
        Live,
    }

    public static Command Create()
    {
        var part = new Argument<Part>("part") { Description = "Which networks.", DefaultValueFactory = _ => Part.Reference };
        var cells = new Option<int[]>("--cells") { Description = "The sizes for scale.", DefaultValueFactory = _ => [250, 1000] };
        var sites = new Option<string>("--sites") { Description = "The site list for masts, around which crowds are simulated." };
        var command = new Command(
            "plan", "Network plans: reference networks, variants of hex21, growth with size, real masts, and live coordination.") { part, cells, sites };
        command.SetAction(parsed => Run(parsed.GetValue(part), parsed.GetValue(cells)!, parsed.GetValue(sites)));
        return command;
    }

    private static int Run(Part part, int[] sizes, string? sitesPath)
    {
        if (part == Part.Masts && !File.Exists(sitesPath))
        {
            Console.Error.WriteLine("masts needs --sites, a site list that exists.");
            return 2;
        }

        Console.WriteLine(
            $"Simulated, on {Environment.ProcessorCount} cores. Gains are ratios; joint is the independent model's jointFair.");
        switch (part)
        {
            case Part.Reference:
                foreach (var name in new[] { "hex21", "hex57" })
                {
                    foreach (var beams in new[] { 1, 2, 4 })
                        CompareWithReference(name, beams, Measure($"{name}, {beams} beams", SampleNetworks.Reference(name, beams)));
                }

                break;
            case Part.Variants:
                var hex21 = SampleNetworks.Reference("hex21", 2);
                foreach (var effort in new[] { PlanEffort.Quick, PlanEffort.Standard, PlanEffort.Thorough })
                    Measure($"hex21, {effort}", hex21 with { Effort = effort });
                BoundTotal(Measure("hex21, rate", hex21 with { Objective = Objective.Rate }));
                Measure("hex21, gp", hex21 with { Method = Method.Gp });
                Measure("hex21, gp, rate", hex21 with { Method = Method.Gp, Objective = Objective.Rate });
                Measure("hex21, background", hex21 with { BackgroundShare = PlanRequest.DefaultBackgroundShare });
                Measure("hex21, 20 m spread",
                    hex21 with { Hotspots = [.. hex21.Hotspots.Select(hotspot => hotspot with { RadiusM = 20 })] });
                break;
            case Part.Scale:
                foreach (var size in sizes)
                {
                    var network = SampleNetworks.Hexagonal(size, seed: 1) with { BackgroundShare = PlanRequest.DefaultBackgroundShare };
                    Measure($"{size} cells, quick", network with { Effort = PlanEffort.Quick });
                }

                break;
            case Part.Masts:
                foreach (var beams in new[] { 1, 2 })
                    Measure($"simulated crowds, {beams} beams", AroundMasts(sitesPath!, beams));
                break;
            default:
                Coordinate("hex21");
                Coordinate("hex57");
                TimeDemandPath();
                break;
        }

        return 0;
    }

    private static NetworkPlan Measure(string label, PlanRequest request)
    {
        var clock = Stopwatch.StartNew();
        var plan = Planner.Plan(request);
        var (optimized, passive, alone) = (plan.Optimized, plan.Passive, plan.Alone);
        using var process = Process.GetCurrentProcess();
        Console.WriteLine(
            $"{label,-26}{clock.Elapsed.TotalSeconds,6:F1} s, peak {process.PeakWorkingSet64 >> 20} MB; total {optimized.TotalBpsHz:F1}, fair {optimized.FairUserBpsHz:F4}; " +
            $"over passive: total {optimized.TotalBpsHz / passive.TotalBpsHz:F2}, edge {optimized.EdgeUserBpsHz / passive.EdgeUserBpsHz:F1}; " +
            $"fair over alone {optimized.FairUserBpsHz / alone.FairUserBpsHz:F3}; fair on strongest beams {plan.OnStrongestBeams.FairUserBpsHz / optimized.FairUserBpsHz:F3}");
        return plan;
    }

    private static void CompareWithReference(string name, int beams, NetworkPlan plan)
    {
        Console.WriteLine(
            $"{"",-26}over joint: fair {plan.Optimized.FairUserBpsHz / Joint("fairUserBpsHz"):F3}, total {plan.Optimized.TotalBpsHz / Joint("totalBpsHz"):F3}, " +
            $"edge {plan.Optimized.EdgeUserBpsHz / Joint("edgeUserBpsHz"):F3}; passive total over the model's {plan.Passive.TotalBpsHz / SampleNetworks.Answer(name, "passive", "totalBpsHz"):F4}");

        double Joint(string figure) => SampleNetworks.Answer(name, $"beams{beams}", "jointFair", figure);
    }

    /// <summary>What no weights can beat with the plan's serving cells and sections, even if no beam disturbed any other.</summary>
    private static void BoundTotal(NetworkPlan plan)
    {
        var bound = plan.Request.Hotspots.Zip(plan.Optimized.Services).GroupBy(pair => plan.Cells[pair.Second.Cell].Site).Sum(cell =>
            UpperBound.Of(cell.Key.ProblemFor(
                [.. cell.Select(pair => new Panel(cell.Key).HotspotOf(pair.First) with { Section = pair.Second.Section })])).BpsHz);
        Console.WriteLine($"{"",-26}bound without any interference: total {bound:F1}, {bound / plan.Passive.TotalBpsHz:F2} times passive");
    }

    /// <summary>Six crowds for each cell, 60 to 500 m from a mast, of 5 to 40 users spread by 20 m.</summary>
    private static PlanRequest AroundMasts(string path, int beams)
    {
        using var file = InputFile.Open(path);
        CellSite[] sites = [.. SiteList.Read(file, new(), new()).Items.Select(cell => cell.ToSite() with { BeamCount = beams })];
        var random = new Random(1);
        return new(sites, [.. Enumerable.Range(0, 6 * sites.Length).Select(_ => new GroundHotspot(
            new GroundFrame(sites[random.Next(sites.Length)].Position)
                .PlaceOf(GroundOffset.Towards(360 * random.NextDouble(), new Sector(360, 60, 500).RadiusM(random.NextDouble()))),
            random.Next(5, 41),
            20))]);
    }

    private static void Coordinate(string name)
    {
        var network = new LockstepNetwork(SampleNetworks.Reference(name, 2) with { BackgroundShare = PlanRequest.DefaultBackgroundShare });
        var before = network.Score().FairUserBpsHz;
        var rounds = Enumerable.Range(0, 100).TakeWhile(_ => network.Step() != (0, 0)).Count();
        var (alone, joint) = (SampleNetworks.Answer(name, "beams2", "aloneFair", "fairUserBpsHz"),
            SampleNetworks.Answer(name, "beams2", "jointFair", "fairUserBpsHz"));
        var after = network.Score().FairUserBpsHz;
        Console.WriteLine(
            $"{name}, all cells updating at once: quiet after {rounds} rounds; fair {before:F4} to {after:F4}, {(after - alone) / (joint - alone):P0} of joint's gain over alone");
    }

    private static void TimeDemandPath()
    {
        var network = SampleNetworks.Hexagonal(10_000, seed: 1);
        var index = new SiteIndex([.. network.Cells.Select(site => new Panel(site))]);
        var random = new Random(1);
        UserPosition[] users = [.. Enumerable.Range(0, 300).Select(_ => new UserPosition(
            GroundOffset.Towards(120 * random.NextDouble() - 30, new Sector().RadiusM(random.NextDouble()))))];

        Time("routing one report among 10,000 cells", i => index.Strongest(network.Hotspots[i % network.Hotspots.Count].Position));
        Time("the same by trying every cell", i =>
            index.Panels.Max(panel => panel.LinkTo(network.Hotspots[i % network.Hotspots.Count].Position).LevelDbm));
        Time("clustering 300 scattered users", _ => Clustering.Cluster(index.Panels[0], users).Length);

        static void Time(string label, Func<int, double> work)
        {
            var (count, clock) = (0, Stopwatch.StartNew());
            while (clock.Elapsed.TotalSeconds < 0.7)
                work(count++);
            for (count = 0, clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 0.7;)
                work(count++);
            Console.WriteLine($"{label}: {clock.Elapsed.TotalMicroseconds / count:F1} us");
        }
    }
}
