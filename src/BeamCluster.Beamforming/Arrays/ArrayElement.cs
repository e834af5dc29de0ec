namespace BeamCluster.Beamforming;

/// <summary>One antenna in the panel's frame, in wavelengths.</summary>
/// <param name="X">Along boresight.</param>
/// <param name="Y">To the right seen from the front, as columns count.</param>
/// <param name="Z">Upwards.</param>
/// <param name="Facing">Where its own boresight points.</param>
public readonly record struct ArrayElement(double X, double Y, double Z, Direction Facing = default);
