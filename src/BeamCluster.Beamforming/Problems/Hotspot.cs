namespace BeamCluster.Beamforming;

/// <summary>A group of users, seen from the panel.</summary>
/// <param name="Direction">Their mean direction.</param>
/// <param name="SnrDb">The signal-to-noise ratio from one element at full power, with all gains and losses.</param>
/// <param name="Users">How many there are. Above zero.</param>
public sealed record Hotspot(Direction Direction, double SnrDb, double Users = 1)
{
    /// <summary>The beam that serves it, from 0. Null lets the solver choose.</summary>
    public int? Section { get; init; }

    /// <summary>The standard deviation of its users in azimuth.</summary>
    public double AzimuthSpreadDeg { get; init; }

    /// <summary>The standard deviation of its users in elevation.</summary>
    public double ElevationSpreadDeg { get; init; }
}
