namespace BeamCluster.Beamforming;

internal enum PathLossModel
{
    /// <summary>128.1 + 37.6 log10(km), at any carrier.</summary>
    Macro,
    FreeSpace,
    UmaLos,
    UmaNlos,
    RmaLos,
    RmaNlos,
}

/// <summary>
/// Path loss without shadowing from one mast. UMa and RMa are TR 38.901, table 7.4.1-1, with its default surroundings,
/// and are continued beyond its ranges. Every term that does not depend on distance is worked out once.
/// </summary>
internal sealed class PathLoss
{
    private const double BuildingHeightM = 5;
    private const double StreetWidthM = 20;
    private const double LightSpeedMPerNs = 0.3;

    private readonly double squaredDrop;
    private readonly double leastGroundM;
    private readonly double leastStraightM = 1;
    private readonly double breakpointM = double.PositiveInfinity;
    private readonly double lossPerMetreDb;
    private readonly Line near;
    private readonly Line far;
    private readonly Line blocked;

    public PathLoss(PathLossModel model, double frequencyMhz, double mastHeightM, double userHeightM)
    {
        var ghz = frequencyMhz / 1000;
        var carrierDb = 20 * Math.Log10(ghz);
        squaredDrop = (mastHeightM - userHeightM) * (mastHeightM - userHeightM);
        switch (model)
        {
            case PathLossModel.Macro:
                leastStraightM = 35;
                near = new(128.1 - 3 * 37.6, 37.6);
                break;
            case PathLossModel.FreeSpace:
                near = new(20 * Math.Log10(4 * Math.PI / CellSite.WavelengthM(frequencyMhz)), 20);
                break;
            case PathLossModel.UmaLos or PathLossModel.UmaNlos:
                leastGroundM = 10;
                breakpointM = 4 * Math.Max(mastHeightM - 1, 0.1) * Math.Max(userHeightM - 1, 0.1) * ghz / LightSpeedMPerNs;
                near = new(28 + carrierDb, 22);
                far = new(28 + carrierDb - 9 * Math.Log10(breakpointM * breakpointM + squaredDrop), 40);
                if (model == PathLossModel.UmaNlos)
                    blocked = new(13.54 + carrierDb - 0.6 * (userHeightM - 1.5), 39.08);
                break;
            default:
                leastGroundM = 10;
                breakpointM = Math.Tau * mastHeightM * userHeightM * ghz / LightSpeedMPerNs;
                var clutter = Math.Pow(BuildingHeightM, 1.72);
                lossPerMetreDb = 0.002 * Math.Log10(BuildingHeightM);
                near = new(20 * Math.Log10(40 * Math.PI / 3) + carrierDb - 0.044 * clutter, 20 + 0.03 * clutter);
                far = new(near.At(Math.Log10(breakpointM)) + lossPerMetreDb * breakpointM - 40 * Math.Log10(breakpointM), 40);
                if (model == PathLossModel.RmaNlos)
                    blocked = RuralBlocked(carrierDb, mastHeightM, userHeightM);
                break;
        }
    }

    /// <summary>The loss at a distance over the ground. It never falls as the distance grows.</summary>
    public double Db(double groundDistanceM)
    {
        var ground = Math.Max(groundDistanceM, leastGroundM);
        var straight = Math.Max(Math.Sqrt(ground * ground + squaredDrop), leastStraightM);
        var decades = Math.Log10(straight);
        var clear = ground <= breakpointM ? near.At(decades) + lossPerMetreDb * straight : far.At(decades);
        return Math.Max(clear, blocked.At(decades));
    }

    private static Line RuralBlocked(double carrierDb, double mastHeightM, double userHeightM)
    {
        var mastDecades = Math.Log10(mastHeightM);
        var slope = 43.42 - 3.1 * mastDecades;
        var atKilometre = 161.04 - 7.1 * Math.Log10(StreetWidthM) + 7.5 * Math.Log10(BuildingHeightM)
            - (24.37 - 3.7 * Math.Pow(BuildingHeightM / mastHeightM, 2)) * mastDecades
            + carrierDb - (3.2 * Math.Pow(Math.Log10(11.75 * userHeightM), 2) - 4.97);
        return new(atKilometre - 3 * slope, slope);
    }

    private readonly record struct Line(double AtMetreDb, double PerDecadeDb)
    {
        public double At(double decades) => AtMetreDb + PerDecadeDb * decades;
    }
}
