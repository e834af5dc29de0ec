using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>How much effort a race spends, and on what. The numbers were fitted on random cells of 8 to 256 antennas.</summary>
internal sealed class RacePlan
{
    // Below this stiffness the plain ascent is quick enough that a preconditioner does not earn its cost.
    private const double LeastPricedStiffness = 8;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RacePlan(Links links, SolverOptions options)
    {
        var stiffness = new Stiffness(links).Total;
        var choices = links.Groups.Length * links.Columns;
        Precision = PrecisionFor(links);
        Priced = stiffness > LeastPricedStiffness;
        MaxIterations = options.MaxIterations ?? 3000;
        (Tolerance, LastPricedIterations) = options.WarmStart is null ? (2e-6, 100) : (1e-5, 40);

        // Without nulls, summits differ in phases, which a few iterations reveal: many starts, short rounds. With them,
        // summits differ in which hotspots are given up, and there are more such choices at higher power.
        var wanted = Priced ? Math.Min(8 + Math.Sqrt(stiffness), 64) : Math.Min(24 + 1.5 * choices, 48);
        var work = (double)links.Points.Length * links.Array.Count * links.Columns;
        var cold = (int)Math.Min(wanted, Math.Max(5e5 / work, work > 4e6 ? 8 : 16));
        Starts = options.Trials ?? (options.WarmStart is null ? cold : Priced ? Math.Max(cold / 8 - 1, 1) : 2);
        FirstIterations = Priced ? Math.Min(8 + choices / 8, 24) : Math.Min(3 + choices / 32, 12);
        SurvivingShare = Priced ? 0.4 : 0.28;
        Finalists = Priced && choices > 16 ? 2 : 1;
    }

    /// <summary>Of the race. The winner is finished in double precision if single stalls.</summary>
    public Precision Precision { get; }

    /// <summary>Whether nulls are deep enough for <see cref="Landscape.ClimbPriced"/> to pay.</summary>
    public bool Priced { get; }

    /// <summary>Fresh starts, beside any earlier weights.</summary>
    public int Starts { get; }

    /// <summary>Of the first round. Each later round has twice as many.</summary>
    public int FirstIterations { get; }

    /// <summary>The share of the runners that go on to the next round.</summary>
    public double SurvivingShare { get; }

    /// <summary>The runners that climb to the very top.</summary>
    public int Finalists { get; }

    /// <summary>The priced iterations of a finalist, before it climbs on within the power limit.</summary>
    public int LastPricedIterations { get; }

    /// <summary>See <see cref="ClimbLimits.Tolerance"/>.</summary>
    public double Tolerance { get; }

    /// <summary>Of any one ascent.</summary>
    public int MaxIterations { get; }

    /// <summary>Single precision resolves nulls of about 70 dB, and its range ends not far below -70 dB of SNR.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Precision PrecisionFor(Links links)
    {
        foreach (var link in links.Points)
        {
            if (link.Snr > 3e6 || link.OutsideSignal > 1e12 || (link.Snr < 1e-7 && link.SignalTo > link.SignalFrom))
                return Precision.Double;
        }

        return Precision.Single;
    }
}
