namespace BeamCluster.Beamforming;

/// <summary>Unreported users, spread evenly in azimuth around boresight. Each is served by the section that it lies in.</summary>
/// <param name="Share">Their share of all demand, from 0 to under 1.</param>
public sealed record Background(double Share)
{
    /// <summary>The sector's width.</summary>
    public double WidthDeg { get; init; } = 120;

    /// <summary>Where they are. Null takes the hotspots' mean.</summary>
    public double? ElevationDeg { get; init; }

    /// <summary>Their signal-to-noise ratio. Null takes the hotspots' mean.</summary>
    public double? SnrDb { get; init; }

    /// <summary>
    /// Points that sample a real sector, in place of the even spread. Their users are relative weights, and their
    /// sections and spreads are ignored.
    /// </summary>
    internal IReadOnlyList<Hotspot>? Points { get; init; }
}
