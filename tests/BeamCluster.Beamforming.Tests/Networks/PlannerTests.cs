using System.Numerics;

namespace BeamCluster.Beamforming.Tests;

public class PlannerTests
{
    private static readonly PlanRequest Small = SampleNetworks.Hexagonal(9, seed: 5, hotspotsPerCell: 6) with { Effort = PlanEffort.Quick };

    [Theory]
    [InlineData("hex21", 1, "Quick", 1.0)]
    [InlineData("hex21", 2, "Standard", 1.05)]
    [InlineData("hex21", 4, "Quick", 1.0)]
    [InlineData("hex57", 2, "Quick", 1.05)]
    public void It_beats_the_independent_models_joint_optimum(string name, int beams, string effort, double leastGain)
    {
        var plan = Plan(SampleNetworks.Reference(name, beams) with { Effort = Enum.Parse<PlanEffort>(effort) });

        Assert.True(plan.Optimized.FairUserBpsHz > leastGain * Joint("fairUserBpsHz"));
        Assert.True(plan.Optimized.TotalBpsHz >= Joint("totalBpsHz"));
        Assert.True(plan.Optimized.EdgeUserBpsHz >= 0.9 * Joint("edgeUserBpsHz"));
        Assert.True(plan.Alone.FairUserBpsHz > 0.97 * SampleNetworks.Answer(name, $"beams{beams}", "aloneFair", "fairUserBpsHz"));

        double Joint(string figure) => SampleNetworks.Answer(name, $"beams{beams}", "jointFair", figure);
    }

    [Fact]
    public void With_mixed_arrays_carriers_and_passive_cells_every_rate_is_what_the_fields_give()
    {
        var request = Small with
        {
            Cells = [.. Small.Cells.Select((site, i) => site with
            {
                Array = i % 2 == 0 ? site.Array : AntennaArray.Rectangular(2, 8, pattern: ElementPattern.Tr38901),
                BeamCount = 1 + i % 3,
                FrequencyMhz = i % 4 == 3 ? 3500 : 2000,
            })],
            PassiveCells = new HashSet<int> { 1, 5 },
            BackgroundShare = 0.05,
        };

        var plan = Plan(request);

        var cells = PlainNetwork.Of(plan);
        foreach (var (i, hotspot) in request.Hotspots.Index())
            Assert.Equal(PlainNetwork.Rate(cells, hotspot.Position, plan.Optimized.Services[i]), plan.Optimized.RatesBpsHz[i], 0.01);
        Assert.Equal([48, 1, 48, 16, 48, 1, 48, 16, 48], plan.Cells.Select(cell => cell.Weights.AntennaCount));
        Assert.Equal(plan.PassiveTiltDeg, plan.Cells[5].Site.TiltDeg);
        Assert.True(plan.Optimized.FairUserBpsHz > 1.1 * plan.Alone.FairUserBpsHz);
    }

    [Fact]
    public void A_network_that_stays_passive_starts_as_the_baseline()
    {
        var plan = Plan(Small with { PassiveCells = Enumerable.Range(0, 9).ToHashSet() });

        Assert.Equal(plan.Passive.TotalBpsHz, plan.Alone.TotalBpsHz, 1e-9);
        Assert.True(plan.Optimized.FairUserBpsHz >= plan.Passive.FairUserBpsHz);
    }

    [Fact]
    public void Two_carriers_on_one_mast_share_the_load_and_the_plan_names_the_offsets_that_this_needs()
    {
        var site = Small.Cells[0] with { BeamCount = 1 };
        GroundHotspot[] hotspots = [.. Enumerable.Range(0, 8)
            .Select(i => new GroundHotspot(SampleNetworks.Town.PlaceOf(GroundOffset.Towards(28 + i * 0.5, 400)), 10))];

        var plan = Plan(new([site, site with { CellId = "weaker", FrequencyMhz = 2600, PowerDbm = 43 }], hotspots));

        var moved = Enumerable.Range(0, 8).Where(i => plan.Optimized.Services[i].Cell == 1).ToArray();
        Assert.InRange(moved.Length, 3, 4);
        Assert.All(moved, i => Assert.Equal(0, plan.Attachments[i].Strongest.Cell));
        Assert.All(moved, i => Assert.Equal(3, plan.Attachments[i].OffsetDb, 1.5));
        Assert.True(plan.OnStrongestBeams.FairUserBpsHz < 0.6 * plan.Optimized.FairUserBpsHz);
    }

    [Fact]
    public void Weights_are_on_each_cells_grid_and_keep_its_quiet_directions()
    {
        var hardware = new Hardware { PhaseBits = 5, GainStepDb = 1, GainRangeDb = 20, FailedElements = [7] };
        var quiet = new QuietDirection(new(10, 4), -10);

        var plan = Plan(
            Small with { Cells = [.. Small.Cells.Select((site, i) => site with { Hardware = hardware, QuietDirections = i == 0 ? [quiet] : [] })] });

        foreach (var weights in plan.Cells.Select(cell => cell.Weights))
        {
            Assert.Equal(Complex.Zero, weights[7, 0]);
            foreach (var weight in weights.Values.ToArray().Where(weight => weight != Complex.Zero))
            {
                Assert.Equal(0, Math.IEEERemainder(weight.Phase, Math.Tau / 32), 1e-9);
                Assert.Equal(0, Math.IEEERemainder(20 * Math.Log10(weight.Magnitude * Math.Sqrt(48)), 1), 1e-9);
            }
        }

        var signature = CellSite.DefaultArray.Signature(quiet.Direction);
        Assert.InRange(plan.Cells[0].Weights.Gain(signature, 0) + plan.Cells[0].Weights.Gain(signature, 1), 0, 0.1);
        Assert.True(plan.Optimized.FairUserBpsHz > 1.1 * plan.Alone.FairUserBpsHz);
    }

    [Fact]
    public void Rate_raises_the_total_and_gp_gains_less_than_auto_without_moving_a_hotspot()
    {
        var (fair, rate, gp) = (Plan(Small), Plan(Small with { Objective = Objective.Rate }), Plan(Small with { Method = Method.Gp }));

        Assert.True(rate.Optimized.TotalBpsHz > fair.Optimized.TotalBpsHz);
        Assert.True(rate.Optimized.FairUserBpsHz < fair.Optimized.FairUserBpsHz);
        Assert.InRange(gp.Optimized.FairUserBpsHz, 1.05 * gp.Alone.FairUserBpsHz, fair.Optimized.FairUserBpsHz);
        Assert.Equal(gp.Alone.Services.Select(service => service.Cell), gp.Optimized.Services.Select(service => service.Cell));
    }

    [Fact]
    public void A_cell_without_hotspots_keeps_its_sector_covered_unless_there_is_no_background()
    {
        var far = new CellSite("far", SampleNetworks.Town.PlaceOf(new(0, 9000)), 0);
        var request = Small with { Cells = [.. Small.Cells, far] };

        var (silent, covering) = (Plan(request), Plan(request with { BackgroundShare = 0.05 }));

        Assert.False(silent.Cells[^1].Weights.Values.ContainsAnyExcept(Complex.Zero));
        Assert.Contains(PlanWarnings.Of(silent), warning => warning.EndsWith("Cells: far.", StringComparison.Ordinal));
        Assert.InRange(SectorCoverage.WeakestGainDbi(new(far), covering.Cells[^1].Weights), -12, 20);
        Assert.All(covering.Cells[^1].AzimuthRanges, range => Assert.NotNull(range));
    }

    [Fact]
    public void A_run_that_is_resumed_after_every_round_with_its_steps_reversed_gives_the_same_plan()
    {
        var request = SampleNetworks.Hexagonal(36, seed: 6, beams: 1, hotspotsPerCell: 3) with { Effort = PlanEffort.Quick };
        var run = new PlanRun(request, new());
        while (run.Round < run.RoundCount)
        {
            var steps = run.NextSteps();
            Assert.Equal(2, steps.Length);
            run.Advance(steps.Reverse().Select(step => PlanRun.RunStep(request, step, default)));
            run = new(request, new(), run.Checkpoint());
        }

        var (resumed, straight) = (run.Finish(), Planner.Plan(request, threads: 2));

        Assert.Equal(straight.Optimized.Services, resumed.Optimized.Services);
        Assert.Equal(straight.Alone.RatesBpsHz, resumed.Alone.RatesBpsHz);
        Assert.All(straight.Cells.Zip(resumed.Cells), pair => Assert.Equal(pair.First.Weights.Values, pair.Second.Weights.Values));
    }

    [Fact]
    public void Progress_rises_to_one_and_a_cancellation_ends_the_plan()
    {
        List<double> shares = [];
        using var cancellation = new CancellationTokenSource();

        Planner.Plan(Small, shares.Add);

        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares[^1]);
        Assert.ThrowsAny<OperationCanceledException>(() => Planner.Plan(
            Small, _ => cancellation.Cancel(), cancellation: cancellation.Token));
    }

    [Fact]
    public void Awkward_networks_get_finite_feasible_plans()
    {
        var random = new Random(10);
        for (var trial = 0; trial < 25; trial++)
        {
            CellSite[] cells = [.. Enumerable.Range(0, random.Next(1, 5))
                .Select(i => new CellSite($"c{i}", Somewhere(), random.Next(4) * 90)
            {
                Array = random.Next(
                    3) switch { 0 => AntennaArray.Linear(1), 1 => AntennaArray.Circular(6, null, true, ElementPattern.Tr38901), _ => AntennaArray.Rectangular(2, 4) },
                BeamCount = random.Next(1, 5),
                PowerDbm = random.Next(-20, 80),
                BandwidthMhz = random.Next(1, 3) * 10,
                Propagation = new((PathLossModel)random.Next(6), random.Next(2) * 40),
                Hardware = random.Next(
                    4) switch { 0 => new() { PhaseOnly = true }, 1 => new() { PhaseBits = 2, FailedElements = [0] }, _ => Hardware.Ideal },
            })];
            GroundHotspot[] hotspots = [.. Enumerable.Range(0, random.Next(1, 7))
                .Select(_ => new GroundHotspot(Somewhere(), Math.Pow(10, random.Next(-3, 7)), random.Next(3) / 2 * 200))];

            var plan = Plan(
                new(cells, hotspots) { Effort = PlanEffort.Quick, BackgroundShare = random.Next(2) * 0.3, Method = trial % 5 == 0 ? Method.Gp : Method.Auto });

            foreach (var score in new[] { plan.Optimized, plan.Alone, plan.Passive, plan.OnStrongestBeams })
                Assert.True(double.IsFinite(score.TotalMbps + score.FairUserBpsHz + score.EdgeUserBpsHz), $"Trial {trial}");
            Assert.All(plan.Attachments, attachment => Assert.True(double.IsFinite(attachment.OffsetDb)));
        }

        GeoPoint Somewhere() => SampleNetworks.Town.PlaceOf(GroundOffset.Towards(random.Next(4) * 90, Math.Pow(20, random.Next(4)) - 1));
    }

    [Fact]
    public void Bad_requests_are_refused_by_field_value_and_rule()
    {
        var place = Small.Hotspots[0].Position;

        Refused(Small with { Hotspots = [] }, "hotspots is empty");
        Refused(Small with { Method = Method.Sdr }, "options.method is sdr, but must be auto or gp");
        Refused(Small with { BackgroundShare = double.NaN }, "options.background_share is NaN");
        Refused(Small with { Cells = [Small.Cells[0], Small.Cells[0]] }, "cells[1].cell_id is c0");
        Refused(Small with { Cells = [.. Enumerable.Repeat(Small.Cells[0], 10_001)] }, "must have 1 to 10000 entries");
        Refused(Small with { Hotspots = [new(place, 0)] }, "hotspots[0].users is 0");
        Refused(Small with { Hotspots = [new(place), new(new(place.Longitude, place.Latitude))] },
            "35 km of a cell (latitude and longitude seem to be swapped)");
        Refused(Small with { Hotspots = [new(new(0, 0))] }, "without a fix");
        Refused(Small with { Hotspots = [.. Enumerable.Repeat(new GroundHotspot(place), 4097)] }, "one cell takes at most 4096");

        static void Refused(PlanRequest request, string part) =>
            Assert.Contains(part, Assert.Throws<InvalidInputException>(() => Planner.Plan(request)).Message);
    }

    /// <summary>Plans, and checks what holds for every plan.</summary>
    private static NetworkPlan Plan(PlanRequest request)
    {
        var plan = Planner.Plan(request, threads: 1);
        foreach (var (i, cell) in plan.Cells.Index())
        {
            Assert.True(cell.Weights.IsFeasible());
            var panel = new Panel(cell.Site);
            int[] sections = [.. request.Hotspots.Zip(plan.Optimized.Services).Where(pair => pair.Second.Cell == i)
                .OrderBy(pair => panel.HotspotOf(pair.First).Direction.AzimuthDeg)
                .ThenBy(pair => pair.Second.Section).Select(pair => pair.Second.Section)];
            Assert.Equal(sections.Order(), sections);
            for (var beam = 0; beam < cell.Weights.BeamCount && sections.Length > 0; beam++)
                Assert.True(sections.Contains(beam) || !cell.Weights.Beam(beam).ContainsAnyExcept(Complex.Zero));
        }

        return plan;
    }
}
