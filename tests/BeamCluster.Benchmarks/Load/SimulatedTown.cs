using BeamCluster.Beamforming;
using BeamCluster.V1;

namespace BeamCluster.Benchmarks;

/// <summary>
/// Three-sector masts 1 km apart, with default settings. Each cell's 200 UEs stand in five crowds, and report with 5 m of GPS
/// error.
/// </summary>
internal sealed class SimulatedTown
{
    public const int UesPerCell = 200;

    private const int CrowdsPerCell = 5;
    private const double CrowdRadiusM = 20;
    private const double FixErrorM = 5;
    private const double MetresPerDegree = 111_195;

    private readonly Random random = new(1);
    private readonly GeoPoint[] homes;
    private readonly int[] turns;
    private int turn;

    public SimulatedTown(int cellCount)
    {
        var side = (int)Math.Ceiling(Math.Sqrt(cellCount / 3.0));
        Cells = [.. Enumerable.Range(0, cellCount).Select(i =>
        {
            var mast = Shift(new(48, 16), 1000 * (i / 3 % side + i / 3 / side % 2 / 2.0), 866 * (i / 3 / side));
            return new Cell
            {
                CellId = $"site{i / 3}-{i % 3}",
                Latitude = mast.Latitude,
                Longitude = mast.Longitude,
                AzimuthDeg = 30 + i % 3 * 120,
            };
        })];
        homes = new GeoPoint[cellCount * UesPerCell];
        for (var cell = 0; cell < cellCount; cell++)
            Scatter(cell);
        random.Shuffle(turns = [.. Enumerable.Range(0, homes.Length)]);
    }

    public Cell[] Cells { get; }

    /// <summary>Reports of the UEs whose turn it is. They are in no order, so a batch touches as many cells as it can.</summary>
    public Report[] NextReports(int count) => [.. Enumerable.Range(0, count).Select(_ => ReportOf(turns[turn++ % turns.Length]))];

    /// <summary>Moves all of a cell's crowds to new places, and gives the reports that say so.</summary>
    public Report[] Move(int cell)
    {
        Scatter(cell);
        return [.. Enumerable.Range(cell * UesPerCell, UesPerCell).Select(ReportOf)];
    }

    private static GeoPoint Shift(GeoPoint place, double eastM, double northM) =>
        new(place.Latitude + northM / MetresPerDegree, place.Longitude + eastM / MetresPerDegree / double.CosPi(place.Latitude / 180));

    private void Scatter(int cell)
    {
        var centres = Enumerable.Range(0, CrowdsPerCell)
            .Select(_ => GroundOffset.Towards(Cells[cell].AzimuthDeg + 110 * (random.NextDouble() - 0.5), 150 + 400 * random.NextDouble()))
                .ToArray();
        for (var ue = 0; ue < UesPerCell; ue++)
        {
            var centre = centres[ue % CrowdsPerCell];
            homes[cell * UesPerCell + ue] = Shift(
                new(Cells[cell].Latitude, Cells[cell].Longitude), centre.EastM + CrowdRadiusM * Normal(),
                    centre.NorthM + CrowdRadiusM * Normal());
        }
    }

    private Report ReportOf(int ue)
    {
        var fix = Shift(homes[ue], FixErrorM * Normal(), FixErrorM * Normal());
        return new()
        {
            CellId = Cells[ue / UesPerCell].CellId,
            UeId = $"imsi-{232_010_000_000_000 + ue}",
            Latitude = fix.Latitude,
            Longitude = fix.Longitude,
        };
    }

    private double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
}
