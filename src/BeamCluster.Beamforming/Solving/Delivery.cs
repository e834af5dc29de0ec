namespace BeamCluster.Beamforming;

/// <summary>Scores weights as they are sent.</summary>
internal static class Delivery
{
    public static Evaluation Evaluate(Problem problem, BeamWeights weights)
    {
        var shares = Sections.Shares(problem);
        var rates = new double[shares.Length];
        double utility = 0, logThroughput = 0, users = 0;
        for (var i = 0; i < rates.Length; i++)
        {
            var hotspot = problem.Hotspots[i];
            var signature = Sections.Signature(problem, hotspot.Direction);
            var own = weights.Gain(signature, hotspot.Section.GetValueOrDefault());
            var all = Enumerable.Range(0, weights.BeamCount).Sum(beam => weights.Gain(signature, beam));
            rates[i] = Math.Log2(1 + own / (Math.Pow(10, -hotspot.SnrDb / 10) + all - own));
            utility += shares[i] * rates[i];
            logThroughput += hotspot.Users * Math.Log(shares[i] * rates[i] / hotspot.Users);
            users += hotspot.Users;
        }

        return new(utility, Math.Exp(logThroughput / users), rates, []);
    }
}
