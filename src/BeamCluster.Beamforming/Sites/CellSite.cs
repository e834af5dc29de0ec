namespace BeamCluster.Beamforming;

/// <summary>A cell's physical settings. <see cref="Panel"/> turns them into geometry and a link budget.</summary>
/// <param name="CellId">The operator's name for it.</param>
/// <param name="Position">The foot of the mast.</param>
/// <param name="AzimuthDeg">A compass bearing, taken modulo 360.</param>
internal sealed record CellSite(string CellId, GeoPoint Position, double AzimuthDeg)
{
    public const double DefaultFrequencyMhz = 2000;
    public const double MaxPowerDbm = 90;

    /// <summary>A cell serves nobody beyond this.</summary>
    public const double ReachM = 35_000;

    public static AntennaArray DefaultArray { get; } = AntennaArray.Rectangular(4, 12, pattern: ElementPattern.Tr38901);

    public double HeightM { get; init; } = 30;

    /// <summary>Mechanical, and positive downwards.</summary>
    public double TiltDeg { get; init; } = 6;

    public double PowerDbm { get; init; } = 46;

    public double FrequencyMhz { get; init; } = DefaultFrequencyMhz;

    public double BandwidthMhz { get; init; } = 20;

    /// <summary>In wavelengths of this cell's carrier, with its element or group pattern.</summary>
    public AntennaArray Array { get; init; } = DefaultArray;

    public int BeamCount { get; init; } = 2;

    public Hardware Hardware { get; init; } = Hardware.Ideal;

    public Sector Sector { get; init; } = new();

    public Propagation Propagation { get; init; } = new();

    public IReadOnlyList<QuietDirection> QuietDirections { get; init; } = [];

    public static double WavelengthM(double frequencyMhz) => 299.792458 / frequencyMhz;

    /// <summary>Checks all but the id, naming fields as the API's Cell does.</summary>
    public void Check(InputRules rules)
    {
        Position.Check(rules);
        rules.Finite("azimuth_deg", AzimuthDeg);
        rules.Positive("height_m", HeightM, 1000);
        rules.Between("tilt_deg", TiltDeg, -90, 90);
        rules.Between("power_dbm", PowerDbm, -50, MaxPowerDbm);
        rules.Between("frequency_mhz", FrequencyMhz, 30, 300_000);
        rules.Between("bandwidth_mhz", BandwidthMhz, 0.001, 10_000);
        rules.Between("beam_count", BeamCount, 1, Limits.MaxBeams);
        ProblemRules.CheckHardware(rules.Within("hardware"), Hardware, Array.Count, BeamCount);
        ProblemRules.CheckQuietDirections(rules, QuietDirections);

        var sector = rules.Within("sector");
        sector.Positive("width_deg", Sector.WidthDeg, 360);
        sector.Between("inner_radius_m", Sector.InnerRadiusM, 0, ReachM);
        sector.Positive("outer_radius_m", Sector.OuterRadiusM, ReachM);
        if (Sector.OuterRadiusM > 0 && Sector.OuterRadiusM <= Sector.InnerRadiusM)
            sector.Require(
                false, "outer_radius_m", Sector.OuterRadiusM, $"must be above inner_radius_m, {InputRules.Describe(Sector.InnerRadiusM)}");

        var propagation = rules.Within("propagation");
        if (!Enum.IsDefined(Propagation.PathLoss))
            propagation.Require(
                false, "path_loss", Propagation.PathLoss, "must be macro, free space, or UMa or RMa with or without line of sight");
        propagation.Between("extra_loss_db", Propagation.ExtraLossDb, 0, 100);
        propagation.Between("noise_figure_db", Propagation.NoiseFigureDb, 0, 50);
        propagation.Positive("user_height_m", Propagation.UserHeightM, 1000);
    }

    /// <summary>What is allowed but is probably a mistake.</summary>
    public IEnumerable<string> Warnings()
    {
        // Single elements reach about 9 dBi; sector panels start near 12.
        var gainDbi = (Array.Pattern is GroupPattern group ? group.Element : Array.Pattern).PeakGainDbi;
        if (gainDbi > 12 && Array.Count > 1)
        {
            yield return $"The element pattern peaks at {InputRules.Describe(Math.Round(gainDbi, 2))} dBi, the gain of a whole panel. " +
                $"The gain of {Array.Count} antennas is added to it, so coverage will be overstated.";
        }
    }

    /// <summary>The share of this cell's power that falls in another's band: 1 on one carrier, 0 on separate ones.</summary>
    public double PowerShareIn(CellSite other)
    {
        var overlap = (BandwidthMhz + other.BandwidthMhz) / 2 - Math.Abs(FrequencyMhz - other.FrequencyMhz);
        return overlap < 1e-6 ? 0 : Math.Min(overlap, Math.Min(BandwidthMhz, other.BandwidthMhz)) / BandwidthMhz;
    }

    /// <summary>This cell's problem for some demand, with its hardware and quiet directions and no background.</summary>
    public Problem ProblemFor(IReadOnlyList<Hotspot> hotspots) =>
        new(Array, BeamCount, hotspots) { Hardware = Hardware, QuietDirections = QuietDirections };
}

/// <summary>The area that a cell is meant to cover, centred on boresight.</summary>
internal sealed record Sector(double WidthDeg = 120, double InnerRadiusM = 35, double OuterRadiusM = 1000)
{
    /// <summary>The radius within which a share of the area lies.</summary>
    public double RadiusM(double areaShare) => Math.Sqrt(double.Lerp(InnerRadiusM * InnerRadiusM, OuterRadiusM * OuterRadiusM, areaShare));
}

/// <summary>The link budget's losses.</summary>
internal sealed record Propagation(
    PathLossModel PathLoss = PathLossModel.Macro, double ExtraLossDb = 20, double NoiseFigureDb = 9, double UserHeightM = 1.5);
