using BeamCluster.Beamforming;
using Google.Protobuf.WellKnownTypes;

namespace BeamCluster.Cli;

/// <summary>An invented city: seven masts with three cells each, crowds that drift in time-lapse, and people about the streets.</summary>
internal sealed class DemoCity
{
    private const double MastSpacingM = 500;
    private const int PassersByInCell = 6;

    // None is "north", so that importing examples/sites.csv adds cells and moves none.
    private static readonly string[] Masts = ["centre", "uptown", "north-east", "south-east", "south", "south-west", "north-west"];

    private readonly GroundFrame ground = new(new GeoPoint(41.3925, 2.1645));
    private readonly Random random = new(21);
    private readonly List<V1.Cell> cells = [];
    private readonly List<Crowd> crowds = [];

    public DemoCity()
    {
        foreach (var (index, name) in Masts.Index())
        {
            var mast = GroundOffset.Towards(60 * (index - 1), index == 0 ? 0 : MastSpacingM);
            for (var sector = 0; sector < 3; sector++)
            {
                // Every cell points between two cells of the next mast, as in the usual clover-leaf plan.
                var azimuthDeg = 120.0 * sector;
                cells.Add(CellAt($"{name}-{sector + 1}", ground.PlaceOf(mast), azimuthDeg));
                crowds.Add(Gather(mast, azimuthDeg - 24, random.Next(25, 45), Between(7, 12)));
                crowds.Add(Gather(mast, azimuthDeg + 24, random.Next(25, 45), Between(7, 12)));
                for (var person = 0; person < PassersByInCell; person++)
                    crowds.Add(Gather(mast, azimuthDeg + Between(-35, 35), 1, 0));
            }
        }
    }

    public IReadOnlyList<V1.Cell> Cells => cells;

    public int PhoneCount => crowds.Sum(crowd => crowd.People.Length);

    /// <summary>Where every phone is. The reports name no cell, so the server routes them.</summary>
    public V1.ReportBatch ReportsAt(TimeSpan elapsed)
    {
        var batch = new V1.ReportBatch();
        foreach (var crowd in crowds)
        {
            var centre = crowd.CentreAt(elapsed.TotalSeconds);
            foreach (var person in crowd.People)
            {
                var (latitude, longitude) = ground.PlaceOf(centre.Plus(person));
                batch.Reports.Add(new V1.Report { Latitude = latitude, Longitude = longitude, UeId = $"phone-{batch.Reports.Count}" });
            }
        }

        return batch;
    }

    private static V1.Cell CellAt(string id, GeoPoint place, double azimuthDeg) => new()
    {
        CellId = id,
        Latitude = Math.Round(place.Latitude, 6),
        Longitude = Math.Round(place.Longitude, 6),
        AzimuthDeg = azimuthDeg,
        Sector = new() { OuterRadiusM = 0.7 * MastSpacingM },
        Demand = new() { Window = Duration.FromTimeSpan(TimeSpan.FromSeconds(3)) },
        Optimization = new() { Coordinate = true },
    };

    private Crowd Gather(GroundOffset mast, double bearingDeg, int size, double radiusM) => new(
        mast,
        bearingDeg,
        RangeM: Between(130, 230),
        SwingDeg: size > 1 ? Between(16, 24) : 8,
        PeriodSeconds: Between(30, 50),
        Phase: Between(0, Math.Tau),
        [.. Enumerable.Range(0, size).Select(_ => GroundOffset.Towards(Between(0, 360), radiusM * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()))))]);

    private double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());

    // It circles a point in front of a mast, and so swings a beamwidth to the side in a few seconds.
    private sealed record Crowd(
        GroundOffset Mast, double BearingDeg, double RangeM, double SwingDeg, double PeriodSeconds, double Phase, GroundOffset[] People)
    {
        public GroundOffset CentreAt(double seconds)
        {
            var (sin, cos) = Math.SinCos(Phase + Math.Tau * seconds / PeriodSeconds);
            return Mast.Plus(GroundOffset.Towards(BearingDeg + SwingDeg * sin, RangeM * (1 + 0.2 * cos)));
        }
    }
}
