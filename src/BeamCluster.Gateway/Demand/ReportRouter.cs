using System.Globalization;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.V1;

namespace BeamCluster.Gateway;

/// <summary>A report that goes to a cell: to count, or to be counted as skipped.</summary>
internal readonly record struct AddressedReport(string CellId, PackedReport Report, int Index, SkipReason Skipped);

/// <summary>Checks the reports of one batch, and finds each its cell.</summary>
internal sealed class ReportRouter(CatalogSnapshot cells, UeHash ueHash, Caller caller, DateTimeOffset now)
{
    public const double MinUsers = 1e-6;
    public const double MaxUsers = 1e8;

    public static readonly TimeSpan MostAhead = TimeSpan.FromMinutes(5);

    private readonly long nowMs = now.ToUnixTimeMilliseconds();

    /// <summary>Fills <paramref name="routed"/> from its start, notes skips on the receipt, and gives how many it filled.</summary>
    public int Route(IReadOnlyList<Report> reports, Span<AddressedReport> routed, BatchReceipt receipt)
    {
        var count = 0;
        for (var i = 0; i < reports.Count; i++)
        {
            var report = reports[i];
            var cell = report.CellId.Length > 0 ? cells.Find(report.CellId) : null;
            var reason = Check(report, ref cell);
            if (reason != SkipReason.Unspecified)
                receipt.Skip(reason, (Router: this, report, cell, reason), static it => it.Router.Explain(it.report, it.cell, it.reason));
            if (cell is null || reason == SkipReason.NotPermitted)
                continue;
            var packed = reason != SkipReason.Unspecified ? default
                : PackedReport.At(
                    new(report.Latitude, report.Longitude), TimeMs(report), report.HasUsers ? report.Users : 1, ueHash.Of(report.UeId));
            routed[count++] = new(cell.CellId, packed, i, reason);
        }

        return count;
    }

    private static bool HasValidTime(Report report) =>
        report.Time is null or { Seconds: >= -62_135_596_800 and <= 253_402_300_799, Nanos: >= 0 and < 1_000_000_000 };

    private static bool HasValidUsers(Report report) => !report.HasUsers || report.Users is >= MinUsers and <= MaxUsers;

    private static bool Reaches(CellSettings cell, GeoPoint place) =>
        cell.Panel.Ground.Origin.SquaredDistance(EarthPoint.Of(place)) <= CellSite.ReachM * CellSite.ReachM;

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    private long TimeMs(Report report) => report.Time is { } time ? time.Seconds * 1000 + time.Nanos / 1_000_000 : nowMs;

    private SkipReason Check(Report report, ref CellSettings? cell)
    {
        if (report.CellId.Length > 0 && !caller.MayUse(report.CellId))
            return SkipReason.NotPermitted;
        if (report.CellId.Length > 0 && cell is null)
            return SkipReason.UnknownCell;
        var place = new GeoPoint(report.Latitude, report.Longitude);
        if (!report.HasLatitude || !report.HasLongitude || !place.IsValid)
            return SkipReason.InvalidPosition;
        if (!HasValidTime(report) || !HasValidUsers(report) || report.UeId.Length > UeHash.MaxIdLength)
            return SkipReason.InvalidValue;
        if (TimeMs(report) - nowMs > MostAhead.TotalMilliseconds)
            return SkipReason.InFuture;
        if (cell is not null)
            return Reaches(cell, place) ? SkipReason.Unspecified : SkipReason.TooFar;
        cell = Strongest(place);
        return cell is null ? SkipReason.TooFar : caller.MayUse(cell.CellId) ? SkipReason.Unspecified : SkipReason.NotPermitted;
    }

    private CellSettings? Strongest(GeoPoint place) => cells.Index.Strongest(place) is >= 0 and var found ? cells.Ordered[found] : null;

    // These go to the sender alone, and are never logged or stored.
    private string Explain(Report report, CellSettings? cell, SkipReason reason) => reason switch
    {
        SkipReason.NotPermitted => $"The token {caller.Name} is not for the report's cell.",
        SkipReason.UnknownCell => $"There is no cell with the id {InputRules.Describe(report.CellId)}. " + (cells.Cells.Count == 0
            ? "Import the cells first."
            : "An id must match whole; leave it out to route by position."),
        SkipReason.InvalidPosition when !report.HasLatitude || !report.HasLongitude => "The latitude or the longitude is missing.",
        SkipReason.InvalidPosition =>
            Text($"The position {report.Latitude}, {report.Longitude} is not within 90 degrees of latitude and 180 of longitude. ")
            + (IsSwapped(report, cell) ? "Latitude and longitude look swapped." : "Positions must be WGS84 degrees."),
        SkipReason.InvalidValue when !HasValidUsers(report) => Text($"users is {report.Users}, but must be from {MinUsers} to {MaxUsers}."),
        SkipReason.InvalidValue when !HasValidTime(report) => "time is not a valid timestamp; its seconds may hold milliseconds.",
        SkipReason.InvalidValue => $"ue_id has {report.UeId.Length} characters, but must have at most {UeHash.MaxIdLength}.",
        SkipReason.InFuture => Text($"Its time is {(TimeMs(report) - nowMs) / 60_000.0:0} minutes ahead of the server's clock. ")
            + "The time zone is probably wrong, or else a clock.",
        _ when cells.Cells.Count == 0 => "There are no cells. Import them first.",
        _ when report is { Latitude: 0, Longitude: 0 } => "The position is 0, 0, which is what a phone without a fix reports.",
        _ when IsSwapped(report, cell) => "Latitude and longitude look swapped.",
        _ when cell is null => "No cell is within 35 km.",
        _ => Text($"It is {cell.Site.Position.DistanceM(new(report.Latitude, report.Longitude)) / 1000:0} km from the cell {cell.CellId}. ")
            + "Check its cell id, and that cell's position.",
    };

    private bool IsSwapped(Report report, CellSettings? cell) =>
        new GeoPoint(report.Longitude, report.Latitude) is { IsValid: true } swapped
            && (cell is null ? Strongest(swapped) is not null : Reaches(cell, swapped));
}
