using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>A checked request for the cuts of given weights.</summary>
internal sealed class PatternCuts
{
    private const int MaxGridSize = 32_768;

    private readonly V1.GetPatternCutsRequest request;
    private readonly BeamPattern pattern;
    private readonly int stepsPerHalfTurn;

    /// <exception cref="InvalidInputException">The request breaks a rule.</exception>
    public PatternCuts(V1.GetPatternCutsRequest request)
    {
        var rules = new InputRules();
        var stepDeg = request.HasStepDeg ? request.StepDeg : 1;
        rules.Between("step_deg", stepDeg, 0.1, 10);
        rules.Between("elevation_deg", request.ElevationDeg, -90, 90);
        rules.Finite("azimuth_deg", request.AzimuthDeg);
        if (request.Grid is { } grid)
            Check(grid, rules.Within("grid"));
        var frequencyMhz = request.HasFrequencyMhz ? request.FrequencyMhz : CellSite.DefaultFrequencyMhz;
        var array = rules.Collect(() => request.Array.ToModel(frequencyMhz, ElementPattern.Isotropic));
        var hardware = rules.Collect(() => request.Hardware.ToModel());
        var weights = rules.Collect(() => request.Beams.ToModel());
        rules.ThrowIfBroken();

        ProblemRules.CheckHardware(rules.Within("hardware"), hardware!, array!.Count, weights!.BeamCount);
        rules.Require(weights.AntennaCount == array.Count, "beams[0].re", $"{weights.AntennaCount} entries",
            $"must have one for each of the {array.Count} antennas");
        var largest = request.Beams.SelectMany(beam => beam.Re.Concat(beam.Im)).Max(Math.Abs);
        rules.Require(largest < 1e6, "beams", largest, "every weight must be under 1e6");
        rules.ThrowIfBroken();
        (this.request, pattern, stepsPerHalfTurn) = (request, new(array, hardware!, weights), (int)Math.Ceiling(180 / stepDeg - 1e-9));
    }

    /// <summary>Whether it takes only some milliseconds, and so need not wait for a solver thread behind a plan's steps.</summary>
    public bool IsQuick => pattern.PeakSearchWork < 4e6;

    public V1.GetPatternCutsResponse Draw()
    {
        var response = new V1.GetPatternCutsResponse { StepDeg = 180.0 / stepsPerHalfTurn, Revision = request.Revision };
        foreach (var (beam, (peak, gainDbi)) in pattern.Peaks().Index())
        {
            var elevationDeg = request.HasElevationDeg ? request.ElevationDeg : peak.ElevationDeg;
            var azimuthDeg = request.HasAzimuthDeg ? request.AzimuthDeg : peak.AzimuthDeg;
            response.Beams.Add(new V1.BeamCuts
            {
                PeakGainDbi = gainDbi,
                PeakAzimuthDeg = peak.AzimuthDeg,
                PeakElevationDeg = peak.ElevationDeg,
                AzimuthCutDbi = { Cut(beam, -180, 2 * stepsPerHalfTurn, angle => new(angle, elevationDeg)) },
                AzimuthCutElevationDeg = elevationDeg,
                ElevationCutDbi = { Cut(beam, -90, stepsPerHalfTurn, angle => new(azimuthDeg, angle)) },
                ElevationCutAzimuthDeg = azimuthDeg,
                GridDbi = { request.Grid is { } grid ? Grid(beam, grid) : [] },
            });
        }

        return response;
    }

    private static void Check(V1.DirectionGrid grid, InputRules rules)
    {
        rules.Between("azimuth_from_deg", grid.AzimuthFromDeg, -360, 360);
        rules.Between("azimuth_to_deg", grid.AzimuthToDeg, -360, 360);
        rules.Between("elevation_from_deg", grid.ElevationFromDeg, -90, 90);
        rules.Between("elevation_to_deg", grid.ElevationToDeg, -90, 90);
        rules.Between("columns", grid.Columns, 2, MaxGridSize / 2);
        rules.Between("rows", grid.Rows, 2, MaxGridSize / Math.Clamp(grid.Columns, 2, MaxGridSize / 2));
    }

    private IEnumerable<float> Grid(int beam, V1.DirectionGrid grid) =>
        from row in Enumerable.Range(0, grid.Rows)
        from column in Enumerable.Range(0, grid.Columns)
        let azimuthDeg = double.Lerp(grid.AzimuthFromDeg, grid.AzimuthToDeg, column / (grid.Columns - 1.0))
        let elevationDeg = double.Lerp(grid.ElevationFromDeg, grid.ElevationToDeg, row / (grid.Rows - 1.0))
        select (float)Math.Round(pattern.GainDbi(new(azimuthDeg, elevationDeg), beam), 1);

    private IEnumerable<float> Cut(int beam, double fromDeg, int steps, Func<double, Direction> directionAt) =>
        Enumerable.Range(0, steps + 1)
            .Select(step => (float)Math.Round(pattern.GainDbi(directionAt(fromDeg + step * 180.0 / stepsPerHalfTurn), beam), 2));
}
