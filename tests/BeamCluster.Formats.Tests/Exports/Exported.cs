using System.Numerics;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats.Tests;

/// <summary>Weights to export, made from the model's conventions and not by its code.</summary>
internal static class Exported
{
    /// <summary>Equal beams at full power, each steered to one direction, on a rectangle of half-wavelength spacing.</summary>
    public static BeamWeights Steered(int rows, int columns, params (double AzimuthDeg, double ElevationDeg)[] directions) => new(rows * columns, [
        .. directions.SelectMany(direction => Enumerable.Range(0, rows * columns).Select(m => Complex.FromPolarCoordinates(
            1 / Math.Sqrt(rows * columns * directions.Length),
            Math.PI * (m % columns * double.SinPi(direction.AzimuthDeg / 180) * double.CosPi(direction.ElevationDeg / 180) - m / columns * double.SinPi(direction.ElevationDeg / 180))))),
    ]);

    public static V1.ExportWeightsResponse Write(
        BeamWeights weights, int rows, V1.ExportWeightsRequest request, string cellId = "a", bool dualPolarized = false)
    {
        var message = new V1.Weights { CellId = cellId, Revision = 7 };
        for (var beam = 0; beam < weights.BeamCount; beam++)
            message.Beams.Add(
                new V1.Beam { Re = { weights.Beam(beam).ToArray().Select(weight => weight.Real) }, Im = { weights.Beam(beam).ToArray().Select(weight => weight.Imaginary) } });
        var site = new CellSite(cellId, default, 0)
        {
            Array = AntennaArray.Rectangular(rows, weights.AntennaCount / rows),
            BeamCount = weights.BeamCount,
        };
        return new WeightsExport(message, weights, site, dualPolarized).Write(request);
    }
}
