namespace BeamCluster.Formats;

/// <summary>A kind of file whose columns mean more than their names say.</summary>
/// <param name="Name">Who writes such files.</param>
/// <param name="Columns">By field, the columns to join; none leaves the field out.</param>
internal sealed record Layout(string? Name, Dictionary<string, int[]> Columns)
{
    /// <summary>Whether rows may be longer than the header.</summary>
    public bool IsRagged { get; init; }
}

/// <summary>Recognises the published and exported files that users bring.</summary>
internal static class Layouts
{
    public const string Anfr = "ANFR";

    private static readonly string[] OpenCellIdHeader =
        ["radio", "mcc", "net", "area", "cell", "unit", "lon", "lat", "range", "samples", "changeable", "created", "updated", "averageSignal"];

    /// <summary>The header of a file that is known to come without one.</summary>
    public static string[]? HeaderImpliedBy(string[] firstRow) =>
        firstRow is ["GSM" or "UMTS" or "LTE" or "NR" or "CDMA" or "NBIOT", ..] && firstRow.Length == OpenCellIdHeader.Length
            ? OpenCellIdHeader
            : null;

    public static Layout Of(string[] header)
    {
        var keys = Array.ConvertAll(header, name => Spelling.Key(name));
        int[]? Find(params string[] names) => Array.ConvertAll(names, name => Array.IndexOf(keys, name)) is var found && found.Contains(-1)
            ? null
            : found;

        var layout = new Layout(null, []);
        if (Find("mcc", "net", "area", "cell") is { } identity && Find("cellid") is null)
        {
            layout = new("OpenCelliD", new() { ["cell_id"] = identity });
        }
        else if (Find("node", "cellid") is { } cell && (header[cell[1]] == "CellID" || keys.ContainsAny("lac", "networktech", "level")))
        {
            // CellID is unique only within its node. And the one phone of a drive test stands for many users, so its IMSI is no UE id.
            layout = new("G-NetTrack", new() { ["cell_id"] = cell, ["ue_id"] = [] }) { IsRagged = true };
        }
        else if (Find("emetteurid", "systemetelecom") is [_, var system])
        {
            layout = new(Anfr, new() { ["frequency_mhz"] = [system] });
            if (Find("latitudedd") is null
                && Find(
                    "cornbdglat",
                    "cornbmnlat",
                    "cornbsclat",
                    "corcdnslat",
                    "cornbdglon",
                    "cornbmnlon",
                    "cornbsclon",
                    "corcdewlon") is { } parts)
            {
                (layout.Columns["latitude"], layout.Columns["longitude"]) = (parts[..4], parts[4..]);
            }
        }

        if (Find("date", "time") is { } moment)
            layout.Columns["time"] = moment;
        if (Array.IndexOf(header, JsonRows.PointLatitude) is >= 0 and var latitude)
            (layout.Columns["latitude"], layout.Columns["longitude"]) = ([latitude], [Array.IndexOf(header, JsonRows.PointLongitude)]);
        return layout;
    }
}
