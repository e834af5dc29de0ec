using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>What a site list leaves to the user.</summary>
internal sealed record SiteListOptions
{
    /// <summary>
    /// <c>--sectors</c>: a row without an azimuth becomes this many cells, evenly around from the default azimuth or north.
    /// </summary>
    public int? Sectors { get; init; }

    /// <summary><c>--set</c>: the settings of every cell, where its row does not say otherwise.</summary>
    public V1.Cell Defaults { get; init; } = new();

    /// <summary>Throws <see cref="InvalidInputException"/> for a cell that breaks the API's rules, so that its line can be named.</summary>
    public Action<V1.Cell>? Check { get; init; }
}

/// <summary>Reads a site list. Only what the file or the user states is set in each cell.</summary>
internal sealed class SiteList
{
    private static readonly Field[] Settings =
        [Fields.Height, Fields.Tilt, Fields.Power, Fields.Frequency, Fields.Bandwidth, Fields.Rows, Fields.Columns, Fields.Beams];

    private readonly RowReader rows;
    private readonly SiteListOptions options;
    private readonly Dictionary<string, (V1.Cell Cell, long Line)> seen = [];
    private (ColumnMap? Map, int[] Indexes) settingColumns = (null, []);
    private int repeats;

    private SiteList(RowReader rows, SiteListOptions options) => (this.rows, this.options) = (rows, options);

    public static Schema Schema { get; } = new(
        "site list", [Fields.SiteId, Fields.SiteLatitude, Fields.SiteLongitude, Fields.Azimuth], Settings);

    /// <exception cref="InvalidInputException">The file cannot be understood, or has bad rows.</exception>
    public static ListReading<V1.Cell> Read(InputFile file, TableOptions table, SiteListOptions? options = null)
    {
        options ??= new();
        if (options.Sectors is < 1 or > 12)
            throw new InvalidInputException("--sectors", options.Sectors, "must be from 1 to 12");
        var needsAzimuth = options.Sectors is null && !options.Defaults.HasAzimuthDeg;
        using var rows = new RowReader(
            file,
            needsAzimuth ? Schema : Schema with { Required = Schema.Required[..^1], Optional = [Fields.Azimuth, .. Settings] },
            table);
        var list = new SiteList(rows, options);
        return ListReading.Read(rows, table, Settings, list.ReadRow, list.Describe);
    }

    private IEnumerable<string> Describe() => rows.Table.Describe(settingColumns.Indexes)
        .Concat(
            settingColumns.Indexes.Length > 0
                ? [$"Further settings: {string.Join(", ", settingColumns.Indexes.Select(index => rows.Table.Header[index]))}."]
                : [])
        .Concat(repeats > 0 ? [$"{repeats:N0} rows repeat earlier ones exactly, and count once."] : []);

    private V1.Cell[] ReadRow()
    {
        var cell = options.Defaults.Clone();
        cell.CellId = rows.Id(Fields.SiteId) ?? "";
        if (cell.CellId.Length == 0 || (rows.Table.Map.Bound[Fields.SiteId].Indexes.Length > 1 && cell.CellId.Split('-').Contains("?")))
            rows.Reject(Fields.SiteId, "must be given");
        (cell.Latitude, cell.Longitude) = rows.Position();
        if (cell is { Latitude: 0, Longitude: 0 })
            rows.Reject(new("the position", "0, 0", "must be the mast's. Exports write 0, 0 where they have none"));
        ReadSettings(cell);

        V1.Cell[] cells = [cell];
        if (rows.Number(Fields.Azimuth) is { } azimuth)
            cell.AzimuthDeg = azimuth;
        else if (options.Sectors is { } count)
            cells = [.. Enumerable.Range(0, count).Select(sector => Sector(cell, sector, count))];
        else if (!cell.HasAzimuthDeg)
            rows.Reject(Fields.Azimuth, "must be given. With --sectors 3, such a row becomes three cells", "no azimuth");

        foreach (var each in cells)
            rows.Check(() => options.Check?.Invoke(each));
        return rows.Fault is null ? WithoutRepeats(cells) : [];
    }

    private void ReadSettings(V1.Cell cell)
    {
        if (rows.Number(Fields.Height) is { } height)
            cell.HeightM = height;
        if (rows.Number(Fields.Tilt) is { } tilt)
            cell.TiltDeg = tilt;
        if (rows.Number(Fields.Power) is { } power)
            cell.PowerDbm = power;
        if (ReadFrequency() is { } frequency)
            cell.FrequencyMhz = frequency;
        if (rows.Number(Fields.Bandwidth) is { } bandwidth)
            cell.BandwidthMhz = bandwidth;
        if (rows.Whole(Fields.Rows) is { } arrayRows)
            (cell.Array ??= new()).Rows = arrayRows;
        if (rows.Whole(Fields.Columns) is { } arrayColumns)
            (cell.Array ??= new()).Columns = arrayColumns;
        if (rows.Whole(Fields.Beams) is { } beams)
            cell.BeamCount = beams;

        // Any other setting has a column named by its path, so the JSON of `cells list` is a site list too.
        var table = rows.Table;
        if (settingColumns.Map != table.Map)
            settingColumns = (table.Map, [.. table.Map.Unused.Where(index => SettingPaths.IsNested(table.Header[index]))]);
        foreach (var index in settingColumns.Indexes.Where(index => !Spelling.IsMissing(rows.Row[index])))
            rows.Check(() => SettingPaths.Set(cell, table.Header[index], rows.Row[index].ToString()));
    }

    // ANFR names the band at the end of the system, as in "LTE 2600". Microwave links and the like have none.
    private double? ReadFrequency()
    {
        if (rows.Table.Map.Layout is not { Name: Layouts.Anfr } layout
            || !layout.Columns["frequency_mhz"].SequenceEqual(rows.Table.Map.Bound.GetValueOrDefault(Fields.Frequency)?.Indexes ?? []))
            return rows.Number(Fields.Frequency);
        var system = rows.Raw(Fields.Frequency);
        return Numbers.Read(system.ToString().Split()[^1]) is { Value: >= 100, Unit: null } band ? band.Value : null;
    }

    private static V1.Cell Sector(V1.Cell site, int sector, int count)
    {
        var cell = site.Clone();
        cell.CellId = count == 1 ? site.CellId : $"{site.CellId}-{sector + 1}";
        cell.AzimuthDeg = (site.AzimuthDeg + 360.0 * sector / count) % 360;
        return cell;
    }

    private V1.Cell[] WithoutRepeats(V1.Cell[] cells)
    {
        foreach (var cell in cells)
        {
            if (seen.TryGetValue(cell.CellId, out var former) && !former.Cell.Equals(cell))
            {
                rows.Reject(
                    Fields.SiteId,
                    $"must be unique: line {former.Line} has it too. Join columns into an id, as in --column cell_id=SITE+SECTOR",
                    "repeated cell_id");
                return [];
            }
        }

        V1.Cell[] fresh = [.. cells.Where(cell => seen.TryAdd(cell.CellId, (cell, rows.Row.Line)))];
        repeats += fresh.Length == 0 ? 1 : 0;
        return fresh;
    }
}
