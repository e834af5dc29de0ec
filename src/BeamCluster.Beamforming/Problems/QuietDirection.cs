namespace BeamCluster.Beamforming;

/// <summary>A direction in which all beams together must stay under a ceiling.</summary>
/// <param name="Direction">The direction.</param>
/// <param name="MaxGainDb">The ceiling on array gain, relative to one element at full power.</param>
public sealed record QuietDirection(Direction Direction, double MaxGainDb);

/// <summary>How a quiet direction came out.</summary>
/// <param name="Asked">What was asked.</param>
/// <param name="GainDb">The array gain of all beams together there.</param>
public sealed record QuietResult(QuietDirection Asked, double GainDb)
{
    /// <summary>Whether the ceiling holds.</summary>
    public bool Met => GainDb <= Asked.MaxGainDb;
}
