namespace BeamCluster.Beamforming;

/// <summary>How to find weights.</summary>
public enum Method
{
    /// <summary>Multi-start quasi-Newton ascent.</summary>
    Auto,

    /// <summary>Sub-beam composition.</summary>
    Sbc,

    /// <summary>Phase-optimized sub-beam composition.</summary>
    Posbc,

    /// <summary>The relaxation's leading eigenvector. One beam only.</summary>
    Mev,

    /// <summary>Semidefinite relaxation with random draws. One beam only.</summary>
    Sdr,

    /// <summary>Gradient projection.</summary>
    Gp,
}

/// <summary>What to maximize, where hotspot i has n_i users, a share a_i of its section, and a rate r_i.</summary>
public enum Objective
{
    /// <summary>sum_i a_i r_i. It may switch weak users off.</summary>
    Rate,

    /// <summary>sum_i n_i log(a_i r_i / n_i): the log of each user's own throughput.</summary>
    Fair,
}

/// <summary>The random vectors of <see cref="Method.Sdr"/>.</summary>
public enum SdrDraw
{
    /// <summary>Entries uniform on the unit circle.</summary>
    UnitCircle,

    /// <summary>Complex normal entries.</summary>
    Gaussian,
}

/// <summary>The settings of <see cref="Method.Gp"/>.</summary>
public sealed record GradientProjectionOptions
{
    /// <summary>The first step tried.</summary>
    public double FirstStep { get; init; } = 1;

    /// <summary>What a refused step is multiplied by.</summary>
    public double StepFactor { get; init; } = 0.5;

    /// <summary>The share of the predicted rise that the Armijo rule demands.</summary>
    public double Sigma { get; init; } = 1e-4;

    /// <summary>Stop when the weights change by less, in Frobenius norm.</summary>
    public double Tolerance { get; init; } = 1e-4;

    /// <summary>Stop after this many.</summary>
    public int MaxIterations { get; init; } = 10_000;
}

/// <summary>How to solve.</summary>
public sealed record SolverOptions
{
    /// <summary>The method.</summary>
    public Method Method { get; init; }

    /// <summary>The objective.</summary>
    public Objective Objective { get; init; }

    /// <summary>Trials of posbc and sdr (null: 1,000), or fresh starts of auto (null: chosen by the problem).</summary>
    public int? Trials { get; init; }

    /// <summary>One seed gives one answer on processors of one kind, however many threads work on it.</summary>
    public ulong Seed { get; init; }

    /// <summary>The most threads to use. Null uses every core when the problem is large enough to gain.</summary>
    public int? Threads { get; init; }

    /// <summary>When it runs out, the best weights so far are returned.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>
    /// Weights that suited similar demand. Auto continues from them, and adds only a few fresh starts;
    /// <see cref="Trials"/> of 0 adds none.
    /// </summary>
    public BeamWeights? WarmStart { get; init; }

    /// <summary>For <see cref="Method.Sdr"/>.</summary>
    public SdrDraw SdrDraw { get; init; }

    /// <summary>For <see cref="Method.Gp"/>.</summary>
    public GradientProjectionOptions GradientProjection { get; init; } = new();

    /// <summary>Cuts each of auto's ascents short, for callers that solve a changing problem again and again.</summary>
    internal int? MaxIterations { get; init; }
}
