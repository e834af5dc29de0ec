namespace BeamCluster.Formats;

internal enum DecimalMark
{
    Point,
    Comma,
}

internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>The user's word on what a file leaves open. Messages name each by its command-line flag.</summary>
internal sealed record TableOptions
{
    /// <summary>
    /// <c>--column</c>: by field, a column's name, or <c>#3</c> for the third, or <c>A+B</c> for two joined, or nothing to
    /// leave the field out.
    /// </summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary><c>--unit</c>: by field, the unit of its column.</summary>
    public IReadOnlyDictionary<string, string> Units { get; init; } = new Dictionary<string, string>();

    /// <summary><c>--encoding</c>: the code page of text that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary><c>--sheet</c>.</summary>
    public string? Sheet { get; init; }

    /// <summary><c>--decimal-mark</c>: settles numbers like 1,234.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary><c>--date-order</c>: settles dates like 01/02/2025.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary><c>--time-zone</c>: the zone or offset of times without one. Default: this machine's.</summary>
    public string? TimeZone { get; init; }

    /// <summary><c>--crs</c>: the EPSG code of projected positions.</summary>
    public string? Crs { get; init; }

    /// <summary><c>--origin</c>: "latitude,longitude", from which positions are metres east and north.</summary>
    public string? Origin { get; init; }

    /// <summary><c>--skip-bad-rows</c>: take the rest of a list that has bad rows. A log's bad rows are always skipped.</summary>
    public bool SkipBadRows { get; init; }

    /// <summary>The most rows to read of a list, which is held in memory.</summary>
    public int MostRows { get; init; } = 1_000_000;
}
