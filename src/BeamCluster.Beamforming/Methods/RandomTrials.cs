using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>The factors of a trial.</summary>
internal enum TrialDraw
{
    /// <summary>Uniform on the unit circle, but all 1 in trial 0.</summary>
    InPhaseThenUnitCircle,
    UnitCircle,
    Gaussian,
}

/// <summary>
/// The search that posbc and sdr share, for one beam at full power. A trial sums some fixed vectors with random factors,
/// makes the sum feasible, and is scored on the beam's own links.
/// </summary>
/// <param name="Links">The objective. Only the groups that <paramref name="Beam"/> serves count.</param>
/// <param name="Beam">The beam.</param>
/// <param name="Vectors">The vectors, one after the other.</param>
/// <param name="Draw">The factors.</param>
/// <param name="FullPower">True keeps only each entry's phase. False projects, which leaves entries under the limit as they are.</param>
/// <param name="Seed">With a trial's number, it fixes the factors.</param>
internal sealed record RandomTrials(Links Links, int Beam, Complex[] Vectors, TrialDraw Draw, bool FullPower, ulong Seed)
    : IWideFactory<ITrialRunner>
{
    /// <summary>Runs the trials from one number to under another, at least one of them, and gives the winner's score.</summary>
    public double Run(int from, int to, Span<Complex> winner, StopSignal stop, ref StopReason reason, int? vectorBits = null)
    {
        using var runner = VectorWidth.Create<double, ITrialRunner>(this, vectorBits);
        return runner.Run(from, to, winner, stop, ref reason);
    }

    ITrialRunner IWideFactory<ITrialRunner>.Create<TWide, T>() => new LaneTrials<TWide, T>(this);
}

/// <summary>Runs <see cref="RandomTrials"/> at one register width.</summary>
internal interface ITrialRunner : IDisposable
{
    double Run(int from, int to, Span<Complex> winner, StopSignal stop, ref StopReason reason);
}
