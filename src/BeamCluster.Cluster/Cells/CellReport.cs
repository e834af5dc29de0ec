using BeamCluster.Beamforming;
using Google.Protobuf.WellKnownTypes;

namespace BeamCluster.Cluster;

/// <summary>Describes a live cell, as a summary or in full. It changes nothing.</summary>
internal static class CellReport
{
    // Antennas x beams x hotspots: up to this, a status is a millisecond or two and need not queue for a solver thread.
    private const long BriefWork = 50_000;

    // A bound that is cut short is looser, and still valid.
    private static readonly TimeSpan BoundTime = TimeSpan.FromSeconds(5);

    public static V1.CellSummary Summary(LiveCell cell, Assessment? latest, bool withHotspots)
    {
        var weights = cell.Published!.Weights;
        var summary = Summary(cell.Settings!);
        (summary.Revision, summary.Mode, summary.PublishTime) = (weights.Revision, weights.Mode, weights.PublishTime);
        summary.UtilityBpsHz = latest?.UtilityBpsHz ?? weights.UtilityBpsHz;
        summary.Users = (latest?.DemandVersion == cell.Demand.Version ? latest.Sketch : cell.Demand.Sketch(cell.Settings!)).Users;
        summary.ControllersBehind = cell.Controllers.All.Count(controller => controller.AppliedRevision != weights.Revision);
        if (withHotspots && latest is not null)
            summary.Hotspots.Add(latest.Hotspots.Select(hotspot => hotspot.ToMessage()));
        return summary;
    }

    /// <summary>The part of a summary that needs no answer from the cell.</summary>
    public static V1.CellSummary Summary(CellSettings settings) => new()
    {
        CellId = settings.CellId,
        Latitude = settings.Site.Position.Latitude,
        Longitude = settings.Site.Position.Longitude,
        AzimuthDeg = settings.Site.AzimuthDeg,
    };

    public static Task<V1.CellStatus> StatusAsync(
        LiveCell cell, CellOptimizer optimizer, SolverPool solvers, bool includeBound, CancellationToken cancellation)
    {
        var (settings, demand) = (cell.Settings!, cell.Demand);
        var status = new V1.CellStatus
        {
            CellId = settings.CellId,
            Weights = cell.Published!.Weights,
            Controllers = { cell.Controllers.All.OrderBy(controller => controller.ControllerId, StringComparer.Ordinal) },
            AcceptedReportCount = demand.AcceptedCount,
            Skipped =
            {
                from skip in demand.SkippedCounts
                orderby skip.Key
                select new V1.SkipCount { Reason = (V1.SkipReason)skip.Key, Count = skip.Value },
            },
            NewestReportTime = demand.NewestReportMs is { } newest
                ? Timestamp.FromDateTimeOffset(DateTimeOffset.FromUnixTimeMilliseconds(newest))
                : null,
            SolvePending = optimizer.IsPending,
            Warnings = { settings.Site.Warnings() },
        };
        if (optimizer.Fault is { } fault)
            status.Warnings.Add($"The last solve failed: {fault}");

        var hotspots = demand.IsGiven ? demand.Size : Math.Min(demand.Size, settings.MaxHotspots);
        var work = (long)settings.Site.Array.Count * settings.Site.BeamCount * Math.Max(hotspots, 64);
        return work <= BriefWork && !includeBound ? Task.Run(Measure, cancellation) : solvers.RunBatchAsync(Measure, cancellation);

        V1.CellStatus Measure()
        {
            var problem = AddDelivery(status, settings, demand.Picture(settings));
            if (!includeBound)
                return status;
            var bound = problem is null ? null : UpperBound.Of(problem, settings.Solver with { TimeLimit = BoundTime }, null, cancellation);
            if (bound?.BpsHz is { } bpsHz)
                (status.UpperBoundBpsHz, status.GapBpsHz) = (bpsHz, bpsHz - status.UtilityBpsHz);
            status.BoundNote = bound?.Note ?? "The cell has no demand, so there is nothing to bound.";
            return status;
        }
    }

    /// <summary>The published weights and today's hotspots.</summary>
    public static async Task<CellOutline> OutlineAsync(LiveCell cell, Assessment? latest)
    {
        var (weights, settings, demand) = (cell.Published!.Weights, cell.Settings!, cell.Demand);
        var hotspots = latest?.DemandVersion == demand.Version ? latest.Hotspots
            : demand.Size == 0 ? []
            : await Task.Run(() => demand.Picture(settings).Clusters.Select(cluster => cluster.Ground).ToArray());
        return new(weights, [.. hotspots.Select(hotspot => hotspot.ToMessage())]);
    }

    /// <summary>Adds what the weights deliver, and gives the problem that they serve, or null without demand.</summary>
    private static Problem? AddDelivery(V1.CellStatus status, CellSettings settings, DemandPicture picture)
    {
        var (site, beams) = (settings.Site, BeamSet.Of(status.Weights.Beams));
        status.HotspotsGiven = picture.IsGiven;
        status.Users = picture.Clusters.Sum(cluster => cluster.Hotspot.Users);
        status.WeakestSectorGainDbi = SectorCoverage.WeakestGainDbi(settings.Panel, beams.Weights);
        status.IdleWeakestSectorGainDbi = SectorCoverage.WeakestGainDbi(settings.Panel, IdleBeam.For(settings.Panel));
        foreach (var (beam, range) in status.Weights.Beams.Zip(beams.Ranges))
        {
            var section = new V1.SectionStatus { PowerShare = beam.Re.Concat(beam.Im).Sum(part => part * part) };
            if (range is { } served)
                (section.AzimuthFromDeg, section.AzimuthToDeg) = served;
            status.Sections.Add(section);
        }

        if (picture.Clusters.Length == 0)
        {
            // Quiet directions hold with or without users, so any hotspot will do to have them measured.
            status.QuietResults.Add(
                Solver.Evaluate(site.ProblemFor([new(default, 0)]), beams.Weights).QuietResults.Select(quiet => quiet.ToMessage()));
            return null;
        }

        var problem = beams.Serving(site, picture.Clusters);
        var delivered = Solver.Evaluate(problem, beams.Weights);
        var shares = Sections.Shares(problem);
        (status.UtilityBpsHz, status.FairUserBpsHz) = (delivered.UtilityBpsHz, delivered.FairUserBpsHz);
        status.QuietResults.Add(delivered.QuietResults.Select(quiet => quiet.ToMessage()));
        foreach (var (i, hotspot) in problem.Hotspots.Index())
        {
            status.Hotspots.Add(new V1.HotspotStatus
            {
                Hotspot = hotspot.ToMessage(),
                Ground = picture.Clusters[i].Ground.ToMessage(),
                RateBpsHz = delivered.RatesBpsHz[i],
            });
            var section = status.Sections[hotspot.Section.GetValueOrDefault()];
            section.Users += hotspot.Users;
            section.UtilityBpsHz += shares[i] * delivered.RatesBpsHz[i];
        }

        return problem;
    }
}
