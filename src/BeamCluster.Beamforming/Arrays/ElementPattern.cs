namespace BeamCluster.Beamforming;

/// <summary>An antenna's gain against direction.</summary>
public abstract class ElementPattern
{
    private protected ElementPattern()
    {
    }

    /// <summary>0 dBi in every direction.</summary>
    public static ElementPattern Isotropic { get; } = new ParabolicPattern(0, 360, 360, 0, 0);

    /// <summary>The 8 dBi element of 3GPP TR 38.901, table 7.3-1.</summary>
    public static ElementPattern Tr38901 { get; } = new ParabolicPattern(8, 65, 65, 30, 30);

    /// <summary>A whole passive sector antenna: 17 dBi, 70 by 10 degrees.</summary>
    public static ElementPattern PassiveSector { get; } = new ParabolicPattern(17, 70, 10, 25, 20);

    /// <summary>The gain at the peak.</summary>
    public abstract double PeakGainDbi { get; }

    /// <summary>The gain towards a direction in the antenna's own frame.</summary>
    public abstract double GainDbi(Direction direction);

    private sealed class ParabolicPattern(double peakDbi, double widthDeg, double heightDeg, double floorDb, double verticalFloorDb)
        : ElementPattern
    {
        public override double PeakGainDbi => peakDbi;

        public override double GainDbi(Direction direction)
        {
            var across = Direction.Wrap(direction.AzimuthDeg) / widthDeg;
            var up = direction.ElevationDeg / heightDeg;
            return peakDbi - Math.Min(12 * across * across + Math.Min(12 * up * up, verticalFloorDb), floorDb);
        }
    }
}
