namespace BeamCluster.Beamforming;

/// <summary>One cell of a plan.</summary>
/// <param name="Site">As it stands in the plan: a passive cell has the baseline's antenna and tilt.</param>
/// <param name="IsPassive">It keeps a passive antenna, and has one weight of 1.</param>
/// <param name="Weights">What it sends. Beams are in order of azimuth, with those that serve nobody last.</param>
/// <param name="AzimuthRanges">What each beam serves, or null for nobody.</param>
internal sealed record PlannedCell(CellSite Site, bool IsPassive, BeamWeights Weights, (double FromDeg, double ToDeg)?[] AzimuthRanges);

/// <summary>Where phones would put a hotspot.</summary>
/// <param name="Strongest">The beam heard best at its centre.</param>
/// <param name="OffsetDb">By how much that beats the best beam of the plan's cell: the handover offset that the plan needs.</param>
internal readonly record struct Attachment(Service Strongest, double OffsetDb);

/// <summary>Weights for every cell of a network, and what they deliver.</summary>
internal sealed record NetworkPlan
{
    public required PlanRequest Request { get; init; }

    public required PlannedCell[] Cells { get; init; }

    /// <summary>With the plan's own serving cells and sections.</summary>
    public required NetworkScore Optimized { get; init; }

    /// <summary>The plan's weights, with each hotspot on its strongest beam.</summary>
    public required NetworkScore OnStrongestBeams { get; init; }

    /// <summary>Each cell optimized by itself for the hotspots that it is strongest at.</summary>
    public required NetworkScore Alone { get; init; }

    public required NetworkScore Passive { get; init; }

    public required int PassiveTiltDeg { get; init; }

    /// <summary>The union of the cells' sectors.</summary>
    public required double AreaKm2 { get; init; }

    /// <summary>One for each hotspot.</summary>
    public required Attachment[] Attachments { get; init; }
}
