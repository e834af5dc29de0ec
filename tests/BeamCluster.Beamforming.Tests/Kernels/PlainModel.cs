using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BeamCluster.Beamforming.Tests;

/// <summary>The model of one cell with point hotspots, written the obvious way in Math.NET. It shares no code with the kernels.</summary>
internal sealed class PlainModel(Problem problem, Objective objective)
{
    private readonly Matrix<Complex> links = Matrix<Complex>.Build.DenseOfColumnArrays(problem.Hotspots.Select(hotspot =>
        SignatureOf(problem, hotspot.Direction).Select(entry => entry * Math.Pow(10, hotspot.SnrDb / 20)).ToArray()));

    private readonly double[] worths = [.. problem.Hotspots.Select(hotspot =>
        hotspot.Users / problem.Hotspots.Where(other => objective == Objective.Fair || other.Section == hotspot.Section).Sum(other => other.Users))];

    /// <summary>The utility that users get when each is placed at random around its hotspot.</summary>
    public static double Delivered(Problem problem, BeamWeights weights, int usersPerHotspot)
    {
        var (random, matrix) = (new Random(1), MatrixOf(weights));
        return Enumerable.Range(0, usersPerHotspot).Average(_ =>
        {
            Hotspot[] users = [.. problem.Hotspots.Select(hotspot => hotspot with
            {
                Direction = new(
                    Normal.Sample(random, hotspot.Direction.AzimuthDeg, hotspot.AzimuthSpreadDeg),
                    Normal.Sample(random, hotspot.Direction.ElevationDeg, hotspot.ElevationSpreadDeg)),
            })];
            return new PlainModel(problem with { Hotspots = users }, Objective.Rate).Evaluate(matrix).Value / Math.Log(2);
        });
    }

    public static Matrix<Complex> MatrixOf(BeamWeights weights) =>
        Matrix<Complex>.Build.DenseOfColumnMajor(weights.AntennaCount, weights.BeamCount, weights.Values.ToArray());

    /// <summary>The objective with rates in nats, less what the weights do not touch, and its gradient 2 df/dW*.</summary>
    public (double Value, Matrix<Complex> Gradient) Evaluate(Matrix<Complex> weights)
    {
        var fields = links.ConjugateTransposeThisAndMultiply(weights);
        var value = 0.0;
        for (var i = 0; i < fields.RowCount; i++)
        {
            var own = problem.Hotspots[i].Section;
            double signal = 0, noise = 1;
            for (var beam = 0; beam < fields.ColumnCount; beam++)
                (beam == own ? ref signal : ref noise) += Math.Pow(fields[i, beam].Magnitude, 2);
            var rate = MathNet.Numerics.SpecialFunctions.Log1p(signal / noise);
            value += worths[i] * (objective == Objective.Rate ? rate : Math.Log(rate));
            var slope = objective == Objective.Rate ? worths[i] : worths[i] / rate;
            for (var beam = 0; beam < fields.ColumnCount; beam++)
                fields[i, beam] *= 2 * slope * (beam == own ? 1 : -signal / noise) / (signal + noise);
        }

        return (value, links * fields);
    }

    // From the elements' positions: the field towards u is the sum of calibration * w * exp(+j 2 pi p . u).
    private static IEnumerable<Complex> SignatureOf(Problem problem, Direction direction)
    {
        var (azimuth, elevation) = (double.DegreesToRadians(direction.AzimuthDeg), double.DegreesToRadians(direction.ElevationDeg));
        var (x, y, z) = (Math.Cos(azimuth) * Math.Cos(elevation), -Math.Sin(azimuth) * Math.Cos(elevation), Math.Sin(elevation));
        var hardware = problem.Hardware;
        return problem.Array.Elements.Select((element, m) => hardware.FailedElements.Contains(m) ? 0 : Complex.Conjugate(
            (hardware.Calibration.Count > 0 ? hardware.Calibration[m] : 1) * Complex.FromPolarCoordinates(1, Math.Tau * (element.X * x + element.Y * y + element.Z * z))));
    }
}
