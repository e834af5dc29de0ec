namespace BeamCluster.Beamforming;

internal enum RoundKind
{
    /// <summary>Each cell solves its own problem, blind to the others.</summary>
    Alone,

    /// <summary>Weights, sections and serving cells all change, under the fair objective and on continuous hardware.</summary>
    Search,

    /// <summary>Only weights change, under the plan's own method and objective.</summary>
    Settle,

    /// <summary>As <see cref="Settle"/>, and the weights go onto the hardware's grid.</summary>
    Last,
}

/// <summary>How much work each effort stands for.</summary>
/// <param name="SearchRounds">Rounds that follow the first.</param>
/// <param name="SettleRounds">Rounds after those, the last included.</param>
/// <param name="Victims">How many other cells' hotspots a cell looks out for.</param>
/// <param name="Handovers">How many hotspots a cell tries to take over in a round.</param>
internal sealed record PlanSchedule(int SearchRounds, int SettleRounds, int Victims, int Handovers)
{
    private const double FirstHeat = 0.08;

    public int RoundCount => 1 + SearchRounds + SettleRounds;

    public static PlanSchedule For(PlanRequest request)
    {
        PlanSchedule schedule = request.Effort switch
        {
            PlanEffort.Quick => new(3, 1, 48, 4),
            PlanEffort.Thorough => new(40, 3, 160, 20),
            _ => new(16, 2, 96, 10),
        };
        return request.Method == Method.Gp ? schedule with { SearchRounds = 0, SettleRounds = 2 * schedule.SettleRounds } : schedule;
    }

    /// <summary>
    /// The loss that a move may bring and often still be kept, in log throughput of one hotspot's users. The last rounds keep only
    /// gains.
    /// </summary>
    public double Heat(int round) => FirstHeat * Math.Max(0, SearchRounds - 1 - round) / SearchRounds;

    public RoundKind KindOf(int round) =>
        round == 0 ? RoundKind.Alone
        : round <= SearchRounds ? RoundKind.Search
        : round < RoundCount - 1 ? RoundKind.Settle
        : RoundKind.Last;
}
