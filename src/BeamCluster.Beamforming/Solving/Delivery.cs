using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>Scores weights as they are sent, in double precision and on finer points than any design saw.</summary>
internal static class Delivery
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Evaluation Evaluate(Problem problem, BeamWeights weights)
    {
        var links = ProblemLinks.Reported(problem);
        var signature = new Complex[problem.Array.Count];
        var rates = new double[links.Groups.Length];
        double utility = 0, logThroughput = 0, users = 0;
        for (int i = 0, point = 0; i < rates.Length; i++)
        {
            for (; point < links.Groups[i].End; point++)
            {
                var link = links.Points[point];
                var (own, others) = Gains(link.Direction, link.SignalFrom);
                rates[i] += link.Weight * Log2OnePlus(link.Snr * own / (1 + link.Snr * others));
            }

            var (throughput, count) = (links.Groups[i].Weight * rates[i], problem.Hotspots[i].Users);
            utility += throughput;
            logThroughput += count * Math.Log(throughput / count);
            users += count;
        }

        var quiet = new QuietResult[problem.QuietDirections.Count];
        for (var i = 0; i < quiet.Length; i++)
        {
            var gain = Gains(problem.QuietDirections[i].Direction, -1).Others;
            quiet[i] = new(problem.QuietDirections[i], Math.Max(10 * Math.Log10(gain), Limits.MinSnrDb));
        }

        return new(utility, Math.Exp(logThroughput / users), rates, quiet);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (double Own, double Others) Gains(Direction direction, int ownBeam)
        {
            problem.Array.WriteSignature(direction, signature);
            problem.Hardware.ApplyTo(signature);
            double own = 0, others = 0;
            for (var beam = 0; beam < weights.BeamCount; beam++)
                (beam == ownBeam ? ref own : ref others) += weights.Gain(signature, beam);
            return (own, others);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Log2OnePlus(double sinr) => sinr < 1e-6 ? sinr * (1 - sinr / 2) / Math.Log(2) : Math.Log2(1 + sinr);
}
