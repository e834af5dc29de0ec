using System.CommandLine;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

/// <summary>The options of every command that reads a table. Each settles something that a file can leave open.</summary>
internal sealed class TableFlags
{
    private readonly Option<string[]> columns = new("--column")
    {
        Description = "Name a field's column: azimuth_deg=AZIMUT, latitude=#3, cell_id=SITE+SECTOR, or ue_id= for none. Repeatable.",
        HelpName = "FIELD=NAME",
    };

    private readonly Option<string[]> units = ValueOption.Of<string[]>(
        "--unit", "FIELD=UNIT", "A column's unit, as in height_m=ft. Repeatable.");
    private readonly Option<string> encoding = ValueOption.Of<string>(
        "--encoding", "NAME", "The code page of text that is not Unicode, such as windows-1252.");
    private readonly Option<string> sheet = ValueOption.Of<string>(
        "--sheet", "NAME", "The workbook's sheet, where several have such a table.");
    private readonly Option<DecimalMark?> decimalMark = Choice.Option<DecimalMark>("--decimal-mark", "Settles numbers like 1,234.");
    private readonly Option<string> crs = ValueOption.Of<string>(
        "--crs", "EPSG:CODE", "The projection of positions in metres: a UTM zone, 2154 or 3857.");
    private readonly Option<string> origin = ValueOption.Of<string>("--origin", "LAT,LON", "Positions are metres east and north of here.");
    private readonly Option<DateOrder?> dateOrder = Choice.Option<DateOrder>("--date-order", "Settles dates like 01/02/2025.");
    private readonly Option<string> timeZone = ValueOption.Of<string>(
        "--time-zone", "ZONE", "Of times without a zone: Europe/Paris, UTC or +02:00. Default: this machine's.");
    private readonly Option<bool> skipBadRows = new("--skip-bad-rows") { Description = "Take the good rows of a list that has bad ones." };

    /// <summary>For site and hotspot lists.</summary>
    public Option[] ForLists => [.. Shared, skipBadRows];

    /// <summary>For location logs.</summary>
    public Option[] ForLogs => [.. Shared, dateOrder, timeZone];

    private Option[] Shared => [columns, units, encoding, sheet, decimalMark, crs, origin];

    /// <summary>Splits NAME=VALUE.</summary>
    public static (string Name, string Value) Assignment(string what, string text) =>
        text.Split('=', 2) is [{ Length: > 0 } name, var value]
        ? (name.Trim(), value)
        : throw new UsageException($"{what} is {text}, but must have the form NAME=VALUE.");

    /// <summary>
    /// The options for one file. Where a command reads several, <c>--column cells.latitude=Y</c> applies only to the one whose
    /// <paramref name="role"/> is "cells".
    /// </summary>
    public TableOptions Read(Invocation invocation, string? role = null) => new()
    {
        Columns = ByField(invocation, columns, role),
        Units = ByField(invocation, units, role),
        Encoding = invocation.Get(encoding),
        Sheet = invocation.Get(sheet),
        DecimalMark = invocation.Get(decimalMark),
        Crs = invocation.Get(crs),
        Origin = invocation.Get(origin),
        DateOrder = invocation.Get(dateOrder),
        TimeZone = invocation.Get(timeZone),
        SkipBadRows = invocation.Get(skipBadRows),
    };

    private static Dictionary<string, string> ByField(Invocation invocation, Option<string[]> option, string? role)
    {
        var known = new[] { SiteList.Schema, LocationLog.Schema, HotspotList.Schema }.SelectMany(schema => schema.Fields)
            .Select(field => field.Name).Distinct();
        Dictionary<string, string> byField = [];
        foreach (var text in invocation.Get(option) ?? [])
        {
            var (name, value) = Assignment(option.Name, text);
            var (scope, field) = role is not null && name.Split('.') is [var file and ("cells" or "hotspots" or "locations"), var rest]
                ? (file, rest)
                : (role, name);
            if (!known.Contains(field))
                throw new UsageException($"{option.Name} names the field {name}, but must name one of {string.Join(", ", known)}.");
            if (scope == role)
                byField[field] = value;
        }

        return byField;
    }
}
