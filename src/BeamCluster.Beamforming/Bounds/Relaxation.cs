using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace BeamCluster.Beamforming;

/// <summary>
/// The semidefinite relaxation without interference, with each section's X_s written as V_s V_s^H. Side by side the V_s
/// have the power limit of a set of weights, so the ordinary ascent solves it.
/// </summary>
internal sealed class Relaxation
{
    // Links times antennas times columns, summed over an ascent: some seconds. It ends the largest problems' ascents.
    private const double MostWork = 2e10;
    private const int MostIterations = 5000;

    // At the largest sizes, fewer columns buy more iterations. A bound is valid with any number of them.
    private const double MostWorkPerIteration = 2e8;

    private readonly Links beamLinks;

    private Relaxation(Links beamLinks, int[] ranks)
    {
        this.beamLinks = beamLinks;
        FirstColumns = new int[ranks.Length + 1];
        for (var section = 0; section < ranks.Length; section++)
            FirstColumns[section + 1] = FirstColumns[section] + ranks[section];

        var points = new Link[beamLinks.Points.Length];
        for (var i = 0; i < points.Length; i++)
        {
            var link = beamLinks.Points[i];
            points[i] = link with { SignalFrom = FirstColumns[link.SignalFrom], SignalTo = FirstColumns[link.SignalTo] };
        }

        Links = beamLinks with { Columns = FirstColumns[^1], Points = points, Interference = false };
        Factor = new Complex[Links.Array.Count * Links.Columns];
        var random = new SeededRandom(0, Links.Columns);
        foreach (ref var entry in Factor.AsSpan())
            entry = random.NextPhasor() / Math.Sqrt(Factor.Length);
    }

    /// <summary>The relaxed objective, in which a link's signal is all of its section's columns.</summary>
    public Links Links { get; }

    /// <summary>Where each section's columns start, and then where the last ones end.</summary>
    public int[] FirstColumns { get; }

    /// <summary>All the V_s, column after column.</summary>
    public Complex[] Factor { get; }

    /// <summary>A random point of the relaxation of links that each have one signal beam.</summary>
    /// <param name="links">The links.</param>
    /// <param name="mostRank">The most columns for a section. Default: enough for any optimum.</param>
    public static Relaxation Start(Links links, int mostRank = int.MaxValue) => new(links, Ranks(links, mostRank));

    /// <summary>This point with more columns to climb in, or null when it has enough for any optimum.</summary>
    public Relaxation? Widened()
    {
        var wider = Start(beamLinks, 2 * WidestRank());
        if (wider.Links.Columns == Links.Columns)
            return null;

        // Columns of zeros would have no gradient.
        foreach (ref var entry in wider.Factor.AsSpan())
            entry *= 0.1;
        var antennas = Links.Array.Count;
        for (var section = 0; section + 1 < FirstColumns.Length; section++)
        {
            var columns = Factor.AsSpan((FirstColumns[section] * antennas)..(FirstColumns[section + 1] * antennas));
            columns.CopyTo(wider.Factor.AsSpan(wider.FirstColumns[section] * antennas));
        }

        return wider;
    }

    public StopReason Climb(double tolerance, StopSignal stop)
    {
        using var landscape = Landscape.Create(Links, Precision.Double);
        var iterations = (int)Math.Min(MostWork / ((double)Links.Points.Length * Factor.Length), MostIterations);
        return landscape.Climb(Factor, new(tolerance, iterations), stop).StopReason;
    }

    /// <summary>For one section: the eigenvectors of X times the roots of their eigenvalues, largest first.</summary>
    public Complex[] PrincipalAxes()
    {
        // They are V times the eigenvectors of the small matrix V^H V.
        var factor = Matrix<Complex>.Build.Dense(Links.Array.Count, Links.Columns, Factor);
        var gram = factor.ConjugateTransposeThisAndMultiply(factor);
        return (factor * gram.Svd().U).ToColumnMajorArray();
    }

    // An optimal X_s needs no more columns than it has links, nor than sqrt(links + antennas).
    private static int[] Ranks(Links links, int mostRank)
    {
        var ranks = new int[links.Columns];
        foreach (var link in links.Points)
            ranks[link.SignalFrom]++;
        var antennas = links.Array.Count;
        var affordable = (int)Math.Clamp(MostWorkPerIteration / links.Points.Length / antennas / links.Columns, 2, antennas + 1);
        foreach (ref var rank in ranks.AsSpan())
            rank = Math.Min(Math.Min(rank, (int)Math.Ceiling(Math.Sqrt(rank + antennas))), Math.Min(affordable, mostRank));
        return ranks;
    }

    private int WidestRank() => FirstColumns.Skip(1).Zip(FirstColumns, (end, start) => end - start).Max();
}
