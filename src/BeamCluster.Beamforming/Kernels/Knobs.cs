namespace BeamCluster.Beamforming;

internal static class Knobs
{
    public static double A = 3, B = 24, C = 6, R = 2.6, T0 = 0.3, T1 = 0.03, Moves = 1500, History = 8, FirstTurn = 0.3, FirstRise = 0.1;
}
