namespace BeamCluster.Beamforming;

/// <summary>
/// One receiving point. With p_c = Snr * |h^H w_c|^2 for each column c of the weights, its rate is
/// ln(1 + (OutsideSignal + sum of p_c over its signal columns) / (1 + sum of p_c over the others)).
/// </summary>
/// <param name="Direction">Where it is.</param>
/// <param name="Snr">From one element at full power, as a ratio.</param>
/// <param name="SignalFrom">Its first signal column.</param>
/// <param name="SignalTo">One past its last signal column.</param>
/// <param name="Weight">Its part in its group's mean rate.</param>
internal readonly record struct Link(Direction Direction, double Snr, int SignalFrom, int SignalTo, double Weight)
{
    /// <summary>Signal from another cell, relative to noise.</summary>
    public double OutsideSignal { get; init; }
}

/// <summary>Links that share one mean rate: the users of a hotspot.</summary>
/// <param name="End">One past its last link. It starts where the group before it ends.</param>
/// <param name="Weight">Its weight in the objective.</param>
internal readonly record struct LinkGroup(int End, double Weight);

/// <summary>
/// The objective that the kernels compute, for a cell, its relaxation and a network alike: the weighted sum of the groups'
/// mean rates in nats, or of their logarithms. Links after the last group are ceilings: each costs
/// Weight * max(0, rate - ln 2)^2, so it starts to hurt where its power reaches 1.
/// </summary>
internal sealed record Links(AntennaArray Array, Hardware Hardware, int Columns, Link[] Points, LinkGroup[] Groups, Objective Objective)
{
    /// <summary>False drops interference, as the relaxation does.</summary>
    public bool Interference { get; init; } = true;

    public int FirstCeiling => Groups[^1].End;
}
