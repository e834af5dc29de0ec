using BeamCluster.Beamforming;
using Google.Protobuf.WellKnownTypes;

namespace BeamCluster.Formats;

/// <summary>Reads a location log of any length in constant memory. Bad rows are skipped and counted.</summary>
internal sealed class LocationLog(InputFile file, TableOptions options) : IDisposable
{
    // So that a batch of rows always fits in one message.
    private const int LongestId = 256;

    private readonly RowReader rows = new(file, Schema, options);
    private long rowsWithoutTime, rowsWithoutUsers;

    public static Schema Schema { get; } = new(
        "location log", [Fields.Latitude, Fields.Longitude], [Fields.ServingCell, Fields.Time, Fields.UeId, Fields.Users]);

    /// <summary>The rows so far, good and bad.</summary>
    public long RowCount { get; private set; }

    public SkippedRows Skipped { get; } = new();

    /// <summary>The first row as it is written, by which a log can be known again after it has grown.</summary>
    public IReadOnlyList<string> FirstRow { get; private set; } = [];

    public bool HasTimes => rows.Has(Fields.Time);

    /// <summary>The zone in which times were read, once one had none.</summary>
    public string? AssumedZone => rows.AssumedZone;

    /// <summary>A log whose times play no part, so that none can be refused.</summary>
    public static LocationLog WithoutTimes(InputFile file, TableOptions options) =>
        new(file, options with { Columns = new Dictionary<string, string>(options.Columns) { ["time"] = "" } });

    /// <summary>Which columns are used, for the user.</summary>
    public IEnumerable<string> Describe() => rows.Table.Describe();

    /// <summary>The good rows so far that took a default although their column is there, for the user.</summary>
    public IEnumerable<string> DescribeGaps()
    {
        if (rowsWithoutTime > 0 && HasTimes)
            yield return $"Rows without a time, which count as happening now: {rowsWithoutTime:N0}.";
        if (rowsWithoutUsers > 0 && rows.Has(Fields.Users))
            yield return $"Rows without users, which count as one: {rowsWithoutUsers:N0}.";
    }

    /// <summary>The next good row, or null at the end.</summary>
    /// <exception cref="InvalidInputException">A value has two readings, or the file is damaged.</exception>
    public V1.Report? Next()
    {
        while (rows.Next())
        {
            if (RowCount++ == 0)
                FirstRow = rows.Row.ToArray();
            var report = rows.Fault is null ? ReadRow() : null;
            if (rows.Fault is { } fault)
            {
                Skipped.Add(fault);
                continue;
            }

            rowsWithoutTime += report!.Time is null ? 1 : 0;
            rowsWithoutUsers += report.HasUsers ? 0 : 1;
            return report;
        }

        return null;
    }

    public void Dispose() => rows.Dispose();

    private V1.Report ReadRow()
    {
        var report = new V1.Report();
        (report.Latitude, report.Longitude) = rows.Position();
        report.CellId = rows.Id(Fields.ServingCell) ?? "";
        // A UE id is only compared with others, so its code page does not matter.
        report.UeId = rows.Raw(Fields.UeId) is var ueId && TextEncodings.HasStrayBytes(ueId)
            ? TextEncodings.AsWestern(ueId)
            : Spelling.Composed(ueId);
        if (Math.Max(report.CellId.Length, report.UeId.Length) > LongestId)
            rows.Reject(report.UeId.Length > LongestId ? Fields.UeId : Fields.ServingCell, $"must have at most {LongestId} characters");
        if (rows.Time(Fields.Time) is { } time)
            report.Time = Timestamp.FromDateTime(time);
        if (rows.Number(Fields.Users) is { } users)
            report.Users = users;
        if (report.HasUsers && report.Users is not (> 0 and <= Limits.MaxUsers))
            rows.Reject(Fields.Users, $"must be above 0 and at most {InputRules.Describe(Limits.MaxUsers)}");
        return report;
    }
}
