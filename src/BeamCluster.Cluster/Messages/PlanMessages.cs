using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Plans and their inputs to and from the API's messages.</summary>
internal static class PlanMessages
{
    /// <summary>The checked request, with any locations clustered into hotspots.</summary>
    /// <exception cref="InvalidInputException">The input breaks a rule.</exception>
    public static PlanRequest ToModel(this V1.PlanInput input)
    {
        var sites = input.ToSites();
        var options = input.Options ?? new();
        var rules = new InputRules();
        if (input.Hotspots.Count > 0)
            rules.Require(input.Locations.Count == 0, "locations", $"{input.Locations.Count} entries", "must be empty when hotspots are given");

        var places = sites.Index().DistinctBy(entry => entry.Item.CellId).ToDictionary(entry => entry.Item.CellId, entry => entry.Index);
        foreach (var (i, id) in options.PassiveCellIds.Index())
            rules.Within("options.passive_cell_ids", i).Require(places.ContainsKey(id), "", id, "must name a cell of the plan");
        var pattern = rules.Within("options.passive_pattern").Collect(() => options.PassivePattern.ToModel());
        var solver = rules.Within("options")
            .Collect(() => new V1.SolverOptions { Method = options.Method, Objective = options.Objective }.ToModel(1, Objective.Fair));
        rules.ThrowIfBroken();

        var request = new PlanRequest(
            sites, input.Locations.Count > 0 ? Cluster(sites, input.Locations) : [.. input.Hotspots.Select(hotspot => hotspot.ToModel())])
        {
            Objective = solver!.Objective,
            Method = solver.Method,
            Effort = options.Effort switch
            {
                V1.PlanEffort.Unspecified or V1.PlanEffort.Standard => PlanEffort.Standard,
                V1.PlanEffort.Quick => PlanEffort.Quick,
                V1.PlanEffort.Thorough => PlanEffort.Thorough,
                var unknown => (PlanEffort)unknown,
            },
            BackgroundShare = options.HasBackgroundShare ? options.BackgroundShare : PlanRequest.DefaultBackgroundShare,
            PassiveCells = options.PassiveCellIds.Select(id => places[id]).ToHashSet(),
            PassivePattern = pattern ?? ElementPattern.PassiveSector,
            Seed = options.Seed,
        };
        request.Check();
        return request;
    }

    /// <summary>The input's cells, each with the plan's number of beams.</summary>
    /// <exception cref="InvalidInputException">A cell breaks a rule, or there are none or too many.</exception>
    public static CellSite[] ToSites(this V1.PlanInput input)
    {
        var rules = new InputRules();
        PlanRequest.CheckCount(rules, "cells", input.Cells.Count, PlanRequest.MaxCells);
        int? beams = input.Options is { HasBeamCount: true } options ? options.BeamCount : null;
        rules.Between("options.beam_count", beams ?? 1, 1, Limits.MaxBeams);
        rules.ThrowIfBroken();

        CellSite[] sites = [.. input.Cells.Select((cell, i) => rules.Within("cells", i)
            .Collect(() => (beams is { } count ? new V1.Cell(cell) { BeamCount = count } : cell).ToSite())!)];
        rules.ThrowIfBroken();
        return sites;
    }

    public static V1.Plan ToMessage(this NetworkPlan plan)
    {
        var (sites, hotspots, services) = (plan.Request.Cells, plan.Request.Hotspots, plan.Optimized.Services);
        var users = services.Zip(hotspots).ToLookup(pair => pair.First.Cell, pair => pair.Second.Users);
        var message = new V1.Plan
        {
            Cells =
            {
                plan.Cells.Select((cell, i) => new V1.PlannedCell
                {
                    CellId = cell.Site.CellId,
                    Beams = { cell.Weights.ToMessages(cell.Site.Hardware, cell.AzimuthRanges) },
                    Passive = cell.IsPassive,
                    Users = users[i].Sum(),
                    TotalBpsHz = plan.Optimized.CellBpsHz[i],
                    PassiveTotalBpsHz = plan.Passive.CellBpsHz[i],
                }),
            },
            Hotspots =
            {
                hotspots.Select((hotspot, i) => new V1.PlannedHotspot
                {
                    CellId = sites[services[i].Cell].CellId,
                    Section = services[i].Section,
                    Ground = hotspot.ToMessage(),
                    RateBpsHz = plan.Optimized.RatesBpsHz[i],
                    UserBpsHz = plan.Optimized.UserBpsHz[i],
                    PassiveUserBpsHz = plan.Passive.UserBpsHz[i],
                    AloneUserBpsHz = plan.Alone.UserBpsHz[i],
                    StrongestCellId = sites[plan.Attachments[i].Strongest.Cell].CellId,
                    HandoverOffsetDb = plan.Attachments[i].OffsetDb,
                }),
            },
            Optimized = plan.Optimized.ToMessage(plan.AreaKm2),
            Passive = plan.Passive.ToMessage(plan.AreaKm2),
            Alone = plan.Alone.ToMessage(plan.AreaKm2),
            StrongestBeam = plan.OnStrongestBeams.ToMessage(plan.AreaKm2),
            PassiveTiltDeg = plan.PassiveTiltDeg,
            AreaKm2 = plan.AreaKm2,
            Warnings = { PlanWarnings.Of(plan) },
        };
        message.HandoverOffsets.AddRange(message.Hotspots.Where(hotspot => hotspot.HandoverOffsetDb > 0)
            .GroupBy(hotspot => (From: hotspot.StrongestCellId, To: hotspot.CellId), (pair, moved) => new V1.HandoverOffset
            {
                FromCellId = pair.From,
                ToCellId = pair.To,
                OffsetDb = moved.Max(hotspot => hotspot.HandoverOffsetDb),
                Users = moved.Sum(hotspot => hotspot.Ground.Users),
            })
            .OrderByDescending(offset => offset.OffsetDb));
        return message;
    }

    public static V1.NetworkFigures ToMessage(this NetworkScore score, double areaKm2) => new()
    {
        TotalBpsHz = score.TotalBpsHz,
        EdgeUserBpsHz = score.EdgeUserBpsHz,
        MedianUserBpsHz = score.MedianUserBpsHz,
        FairUserBpsHz = score.FairUserBpsHz,
        TotalMbps = score.TotalMbps,
        MbpsPerKm2 = score.TotalMbps / areaKm2,
    };

    /// <summary>
    /// The network as a finished plan has it, for maps. The baseline's is
    /// <c>request.Baseline().Transmitters(plan.PassiveTiltDeg)</c>.
    /// </summary>
    public static Transmitter[] ToTransmitters(this V1.Plan plan, PlanRequest request) =>
        [.. plan.Cells.Select((cell, i) => new Transmitter(new(request.PlannedSite(i, plan.PassiveTiltDeg)), cell.Beams.ToModel()))];

    private static GroundHotspot[] Cluster(CellSite[] sites, IEnumerable<V1.UserLocation> locations)
    {
        var index = new SiteIndex([.. sites.Select(site => new Panel(site))]);
        var survey = new LocationSurvey(index);
        var rules = new InputRules();
        foreach (var (i, location) in locations.Index())
        {
            var users = new GroundHotspot(new(location.Latitude, location.Longitude), location.HasUsers ? location.Users : 1);
            users.Check(rules.Within("locations", i));
            rules.ThrowIfBroken();
            if (!survey.TryAdd(users.Position, users.Users))
                PlanRequest.RefuseAsOutOfReach(rules.Within("locations", i), users.Position, index);
        }

        rules.ThrowIfBroken();
        return survey.Hotspots();
    }
}
