namespace BeamCluster.Formats;

/// <summary>Every field of site lists, location logs and hotspot lists.</summary>
internal static class Fields
{
    private const string Latitudes = "latitude lat gpslat gpslatitude breitengrad breite latitud latitudine широта 纬度";
    private const string Longitudes = "longitude lon long lng gpslon gpslong gpslongitude langengrad lange longitud longitudine долгота 经度";
    private const string Northings = "y northing north ycoord coordy pointy";
    private const string Eastings = "x easting east xcoord coordx pointx";

    public static Field Latitude { get; } = new("latitude", $"{Latitudes} uelat uelatitude userlat userlatitude", Northings)
    {
        Units = Units.Latitude,
    };

    public static Field Longitude { get; } = new("longitude", $"{Longitudes} uelon uelongitude userlon userlongitude", Eastings)
    {
        Units = Units.Longitude,
    };

    public static Field SiteLatitude { get; } =
        new("latitude", $"{Latitudes} celllat celllatitude sitelat sitelatitude antennalatitude", Northings) { Units = Units.Latitude };

    public static Field SiteLongitude { get; } =
        new("longitude", $"{Longitudes} celllon celllong celllongitude sitelon sitelong sitelongitude antennalongitude", Eastings)
        {
            Units = Units.Longitude,
        };

    public static Field Northing { get; } = new("latitude", Northings, Latitudes) { Units = Units.Length, Plausible = (-1e8, 1e8) };

    public static Field Easting { get; } = new("longitude", Eastings, Longitudes) { Units = Units.Length, Plausible = (-1e8, 1e8) };

    public static Field SiteId { get; } =
        new("cell_id", "cellid emetteurid", "id cell cellname name sectorid sectorname transmitter eci ecgi nci ncgi cgi cid")
        {
            Joint = '-',
        };

    public static Field Azimuth { get; } =
        new(
            "azimuth_deg",
            "azimuth azimut az azi azim acimut azimute bearing cellaz cellazimuth antennaazimuth azimutantenne азимут 方位角",
            "direction heading orientation")
        {
            Units = Units.Angle,
        };

    public static Field Height { get; } =
        new(
            "height_m",
            "height antennaheight antheight heightagl agl altitudeantenne hauteur hauteurantenne antennenhohe altura высота",
            "mastheight towerheight hohe")
        {
            Units = Units.Length,
        };

    public static Field Tilt { get; } =
        new("tilt_deg", "tilt downtilt mechanicaltilt mechanicaldowntilt mechtilt mtilt tiltmecanique") { Units = Units.Angle };

    public static Field Power { get; } =
        new("power_dbm", "power txpower transmitpower maxpower maxtxpower puissance leistung potencia") { Units = Units.Power };

    public static Field Frequency { get; } =
        new("frequency_mhz", "frequency freq carrierfrequency carrierfreq cellcarrierfreq dlfrequency frequence frequenz frecuencia")
        {
            Units = Units.Frequency,
            Plausible = (30, 300_000),
        };

    public static Field Bandwidth { get; } = new("bandwidth_mhz", "bandwidth channelbandwidth dlbandwidth") { Units = Units.Frequency };

    public static Field Rows { get; } = new("rows", "rows arrayrows") { Units = Units.Count };

    public static Field Columns { get; } = new("columns", "columns cols arraycolumns") { Units = Units.Count };

    public static Field Beams { get; } = new("beams", "beams beamcount") { Units = Units.Count };

    public static Field ServingCell { get; } = new("cell_id", "cellid servingcell servingcellid", "cell cellname eci ecgi nci ncgi cgi")
    {
        Joint = '-',
    };

    public static Field Time { get; } =
        new("time", "time timestamp datetime ts unixtime horodatage zeitstempel", "date epoch measuredat recordedat createdat zeit fecha")
        {
            Units = Units.Time,
        };

    public static Field UeId { get; } = new("ue_id", "ueid ue userid deviceid subscriberid", "imsi imei msisdn supi device")
    {
        Joint = '-',
    };

    public static Field Users { get; } =
        new(
            "users",
            "users usercount numusers nusers numberofusers uecount numues ues utilisateurs usuarios nutzer",
            "count weight people population subscribers")
        {
            Units = Units.Count,
            Plausible = (0, 1e12),
        };

    public static Field Radius { get; } = new("radius_m", "radius rayon", "spread sigma") { Units = Units.Length, Plausible = (0, 35_000) };
}
