using System.Buffers;
using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Cells' physical settings and ground hotspots to and from the API's messages.</summary>
internal static class CellMessages
{
    public const int MaxIdLength = 128;

    private static readonly SearchValues<char> ControlCharacters =
        SearchValues.Create([.. Enumerable.Range(0, 0xA0).Select(code => (char)code).Where(char.IsControl)]);

    /// <summary>The defaults of everything that a cell need not state.</summary>
    public static CellSite UsualSite { get; } = new("", default, 0);

    /// <summary>Checks a name that users choose: a cell's, a source's or a controller's.</summary>
    public static void Name(this InputRules rules, string field, string name)
    {
        if (name.Length is 0 or > MaxIdLength)
            rules.Require(false, field, name, $"must have 1 to {MaxIdLength} characters");
        else if (name.AsSpan().ContainsAny(ControlCharacters))
            rules.Require(false, field, string.Concat(name.Select(c => char.IsControl(c) ? '?' : c)), "must have no control characters");
    }

    /// <exception cref="InvalidInputException">The cell's id or physical settings break a rule.</exception>
    public static CellSite ToSite(this V1.Cell cell)
    {
        var rules = new InputRules();
        rules.Name("cell_id", cell.CellId);
        rules.Require(cell.CellId is not ("." or ".."), "cell_id", cell.CellId, "cannot be a part of a URL");
        rules.Require(cell.HasLatitude, "latitude", null, "is required");
        rules.Require(cell.HasLongitude, "longitude", null, "is required");
        rules.Require(cell.HasAzimuthDeg, "azimuth_deg", null, "is required");

        var usual = UsualSite;
        var frequencyMhz = cell.HasFrequencyMhz ? cell.FrequencyMhz : usual.FrequencyMhz;
        var array = cell.Array is null || IsUsual(cell.Array)
            ? usual.Array
            : rules.Collect(() => cell.Array.ToModel(frequencyMhz, usual.Array.Pattern));
        var hardware = rules.Collect(() => cell.Hardware.ToModel());
        if (array is null || hardware is null)
            rules.ThrowIfBroken();

        var site = new CellSite(cell.CellId, new(cell.Latitude, cell.Longitude), cell.AzimuthDeg)
        {
            HeightM = cell.HasHeightM ? cell.HeightM : usual.HeightM,
            TiltDeg = cell.HasTiltDeg ? cell.TiltDeg : usual.TiltDeg,
            PowerDbm = cell.HasPowerDbm ? cell.PowerDbm : usual.PowerDbm,
            FrequencyMhz = frequencyMhz,
            BandwidthMhz = cell.HasBandwidthMhz ? cell.BandwidthMhz : usual.BandwidthMhz,
            Array = array!,
            BeamCount = cell.HasBeamCount ? cell.BeamCount : usual.BeamCount,
            Hardware = hardware!,
            Sector = cell.Sector is { } sector ? ToModel(sector, usual.Sector) : usual.Sector,
            Propagation = cell.Propagation is { } propagation ? ToModel(propagation, usual.Propagation) : usual.Propagation,
            QuietDirections = [.. cell.QuietDirections.Select(quiet => quiet.ToModel())],
        };
        site.Check(rules);
        rules.ThrowIfBroken();
        return site;
    }

    /// <summary>The hotspot, unchecked.</summary>
    public static GroundHotspot ToModel(this V1.GroundHotspot message) =>
        new(new(message.Latitude, message.Longitude), message.Users, message.RadiusM);

    public static V1.GroundHotspot ToMessage(this GroundHotspot hotspot) =>
        new()
        {
            Latitude = hotspot.Position.Latitude,
            Longitude = hotspot.Position.Longitude,
            Users = hotspot.Users,
            RadiusM = hotspot.RadiusM,
        };

    // Most of a network's cells then share one array in memory.
    private static bool IsUsual(V1.AntennaArray array) => array.Equals(new() { Rows = 4, Columns = 12 });

    private static Sector ToModel(V1.Sector message, Sector usual) => new(
        message.HasWidthDeg ? message.WidthDeg : usual.WidthDeg,
        message.HasInnerRadiusM ? message.InnerRadiusM : usual.InnerRadiusM,
        message.HasOuterRadiusM ? message.OuterRadiusM : usual.OuterRadiusM);

    private static Propagation ToModel(V1.Propagation message, Propagation usual) => new(
        message.PathLoss switch
        {
            V1.PathLossModel.Unspecified => usual.PathLoss,
            var known when Enum.IsDefined(known) => (PathLossModel)(known - 1),
            var unknown => (PathLossModel)unknown,
        },
        message.HasExtraLossDb ? message.ExtraLossDb : usual.ExtraLossDb,
        message.HasNoiseFigureDb ? message.NoiseFigureDb : usual.NoiseFigureDb,
        message.HasUserHeightM ? message.UserHeightM : usual.UserHeightM);
}
