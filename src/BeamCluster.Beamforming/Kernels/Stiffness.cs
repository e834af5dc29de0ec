using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// A guess, made before any weights exist, at how sharply the objective curves. It only steers the search: a poor guess
/// costs iterations, not correctness.
/// </summary>
internal sealed class Stiffness
{
    // More power also brings more interference, so it is worth less than the signal alone suggests.
    private const double ShareNotLostToInterference = 0.4;

    private readonly Links links;
    private readonly double[] ofLinks;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Stiffness(Links links)
    {
        this.links = links;
        ofLinks = new double[links.Points.Length];
        var antennas = links.Array.Count;
        var typicalGain = antennas / Math.Min(links.Groups.Length, 4.0 * links.Columns);
        for (int group = 0, i = 0; group < links.Groups.Length; group++)
        {
            var first = links.Points[i];
            var isServed = first.SignalTo > first.SignalFrom;
            var sinr = isServed ? first.Snr * typicalGain : first.OutsideSignal;

            // What the objective gains for each unit of log SINR.
            var worth = links.Groups[group].Weight * sinr / (1 + sinr) / (links.Objective == Objective.Fair ? Math.Log(1 + sinr) + 1e-12 : 1);
            Price += isServed ? ShareNotLostToInterference * worth : 0;

            // Curvature falls with a link's interference, taken as about halfway, in decibels, from none to the full array gain.
            var noise = 1 + 0.3 * Math.Sqrt(first.Snr * antennas);
            for (; i < links.Groups[group].End; i++)
                ofLinks[i] = worth * links.Points[i].Weight / noise;
        }

        Price = Math.Max(Price, 1e-30);
        for (var i = 0; i < ofLinks.Length; i++)
        {
            var link = links.Points[i];
            ofLinks[i] = i < links.FirstCeiling ? ofLinks[i] / Price : 0.1 * link.Weight / Price;
            var disturbers = i < links.FirstCeiling ? links.Columns - (link.SignalTo - link.SignalFrom) : links.Columns;
            Total += ofLinks[i] * link.Snr * antennas * disturbers / links.Columns;
        }
    }

    /// <summary>What the objective gains for each unit of total power: the typical multiplier of an antenna's limit.</summary>
    public double Price { get; }

    /// <summary>The curvature of a typical beam's nulls together, relative to that of the power limit.</summary>
    public double Total { get; }

    /// <summary>The curvature for each unit of a link's received power, relative to that of the power limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(int link, int column) =>
        link < links.FirstCeiling && column >= links.Points[link].SignalFrom && column < links.Points[link].SignalTo ? 0 : ofLinks[link];
}
