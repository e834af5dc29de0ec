namespace BeamCluster.Beamforming;

/// <summary>What a set of weights delivers to a problem's hotspots.</summary>
public sealed class Evaluation
{
    internal Evaluation(double utilityBpsHz, double fairUserBpsHz, double[] ratesBpsHz, QuietResult[] quietResults) =>
        (UtilityBpsHz, FairUserBpsHz, RatesBpsHz, QuietResults) = (utilityBpsHz, fairUserBpsHz, ratesBpsHz, quietResults);

    /// <summary>The rate objective, sum_i a_i r_i, whatever was optimized.</summary>
    public double UtilityBpsHz { get; }

    /// <summary>The geometric mean over users of their own throughput, a_i r_i / n_i.</summary>
    public double FairUserBpsHz { get; }

    /// <summary>Each hotspot's r_i: the mean of log2(1 + SINR) over its users.</summary>
    public IReadOnlyList<double> RatesBpsHz { get; }

    /// <summary>How each quiet direction came out.</summary>
    public IReadOnlyList<QuietResult> QuietResults { get; }
}
