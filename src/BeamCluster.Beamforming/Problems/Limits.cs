namespace BeamCluster.Beamforming;

/// <summary>The largest problem that is accepted.</summary>
internal static class Limits
{
    public const int MaxAntennas = 1024;
    public const int MaxBeams = 16;
    public const int MaxHotspots = 4096;
    public const int MaxQuietDirections = 64;
    public const int MaxTrials = 10_000_000;
    public const int MaxPhaseBits = 16;
    public const double MaxUsers = 1e12;
    public const double MinSnrDb = -300;
    public const double MaxSnrDb = 150;
    public const double MaxSpreadDeg = 180;
    public const double MaxLengthWavelengths = 10_000;
}
