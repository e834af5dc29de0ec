namespace BeamCluster.Beamforming;

/// <summary>One array and the demand on it.</summary>
/// <param name="Array">The array.</param>
/// <param name="BeamCount">The beams that share it, L.</param>
/// <param name="Hotspots">The demand.</param>
public sealed record Problem(AntennaArray Array, int BeamCount, IReadOnlyList<Hotspot> Hotspots)
{
    /// <summary>What the radio can set.</summary>
    public Hardware Hardware { get; init; } = Hardware.Ideal;

    /// <summary>Unreported users. They shape the design, and are no part of any reported utility.</summary>
    public Background? Background { get; init; }

    /// <summary>Directions to keep quiet.</summary>
    public IReadOnlyList<QuietDirection> QuietDirections { get; init; } = [];

    /// <summary>Other cells' users. They shape the design, and are no part of any reported utility.</summary>
    internal IReadOnlyList<Victim> Victims { get; init; } = [];

    /// <summary>Fixed, rising azimuths between sections, one fewer than the beams, for whoever has no section yet.</summary>
    internal IReadOnlyList<double>? SectionBordersDeg { get; init; }
}
