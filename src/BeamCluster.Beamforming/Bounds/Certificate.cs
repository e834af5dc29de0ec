using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// Proves, from any point of a relaxation of the rate objective, a figure that no feasible point exceeds. Both are in nats.
/// </summary>
/// <remarks>
/// The objective f is concave, so it lies under its tangent at X: f(X') &lt;= f(X) + sum_s tr C_s (X'_s - X_s), where C_s is
/// the gradient. For any y &gt;= 0 with every C_s below diag(y), the power limit gives sum_s tr C_s X'_s &lt;= sum_m y_m / M.
/// At the optimum y_m = M Re(C X)_mm is such a y; anywhere else it is raised evenly until it is one.
/// </remarks>
/// <param name="Value">The relaxed objective at the point.</param>
/// <param name="Bound">The figure.</param>
internal readonly record struct Certificate(double Value, double Bound)
{
    // The least rise of y, as a share of its mean. It is far above the rounding of the factorization.
    private const double LeastShift = 1e-8;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Certificate Of(Relaxation relaxation, CancellationToken cancellation)
    {
        var (links, factor) = (relaxation.Links, relaxation.Factor);
        var antennas = links.Array.Count;
        var gradient = new Complex[factor.Length];
        using var landscape = Landscape.Create(links, Precision.Double);
        var value = landscape.Evaluate(factor, gradient);

        // The landscape's gradient is 2 C V, so each of these terms is a part of Re(C X)_mm.
        var prices = new double[antennas];
        for (var i = 0; i < factor.Length; i++)
            prices[i % antennas] += antennas * (gradient[i].Real * factor[i].Real + gradient[i].Imaginary * factor[i].Imaginary) / 2;
        double tangent = prices.Sum() / antennas, spent = 0;
        foreach (ref var price in prices.AsSpan())
            spent += (price = Math.Max(price, 0)) / antennas;

        double shift = LeastShift * spent + 1e-300, eachAlone = 0;
        var signature = new Complex[antennas];
        foreach (var firstColumn in relaxation.FirstColumns[..^1].Distinct())
        {
            var slope = new HermitianMatrix(antennas);
            var trace = 0.0;
            for (int i = 0, group = 0; i < links.Points.Length; i++)
            {
                var link = links.Points[i];
                group += i == links.Groups[group].End ? 1 : 0;
                if (link.SignalFrom != firstColumn)
                    continue;

                links.Array.WriteSignature(link.Direction, signature);
                links.Hardware.ApplyTo(signature);
                var weight = link.Weight * links.Groups[group].Weight;
                var steepness = weight * link.Snr * Math.Exp(-landscape.RateOf(i));
                if (!cancellation.IsCancellationRequested)
                    slope.Add(signature, Math.Sqrt(steepness));

                var norm = 0.0;
                foreach (var entry in signature)
                    norm += entry.Real * entry.Real + entry.Imaginary * entry.Imaginary;
                trace += steepness * norm;
                eachAlone += weight * Math.Min(Math.Log(1 + link.Snr * norm) + 1e-15, link.Snr * norm);
            }

            shift = cancellation.IsCancellationRequested
                ? Math.Max(shift, trace)
                : RaiseUntilAbove(slope, prices, shift, trace, cancellation);
        }

        // Far from the optimum it can be better to grant every link all the power and a matched beam.
        return new(value, Math.Min(value - tangent + spent + shift, eachAlone * (1 + 1e-9)));
    }

    /// <summary>The largest eigenvalue of slope - diag(prices) from above, to 10%. No eigenvalue exceeds the trace.</summary>
    private static double RaiseUntilAbove(
        HermitianMatrix slope, double[] prices, double shift, double trace, CancellationToken cancellation)
    {
        if (shift >= trace || slope.IsBelow(prices, shift))
            return shift;
        var (tooLow, enough) = (shift, trace);
        while (enough > 1.1 * tooLow && !cancellation.IsCancellationRequested)
        {
            var middle = Math.Sqrt(tooLow) * Math.Sqrt(enough);
            (tooLow, enough) = slope.IsBelow(prices, middle) ? (tooLow, middle) : (middle, enough);
        }

        return enough;
    }
}
