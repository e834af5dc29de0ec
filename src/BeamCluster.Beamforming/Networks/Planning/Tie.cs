using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>The channel from a cell to one hotspot, and the power that each beam delivers over it.</summary>
internal sealed class Tie
{
    private readonly Complex[] signatures;
    private readonly double[] elementMw, beamsMw;
    private readonly int antennas, beams;

    public Tie(PatchCell cell, Listener listener)
    {
        (Cell, Listener, antennas, beams) = (cell, listener, cell.Weights.AntennaCount, cell.Weights.BeamCount);
        Seen = cell.Panel.HotspotOf(listener.Crowd);
        LevelDbm = cell.Panel.LinkTo(listener.Crowd.Position).LevelDbm;
        signatures = new Complex[listener.Places.Length * antennas];
        elementMw = [.. listener.Places.Select((place, probe) => Transmitter.Channel(
            cell.Panel, place, signatures.AsSpan(probe * antennas, antennas)))];
        beamsMw = new double[listener.Places.Length * beams];
        Refresh(tell: false);
    }

    public PatchCell Cell { get; }

    public Listener Listener { get; }

    /// <summary>The hotspot from this cell's panel, against noise alone.</summary>
    public Hotspot Seen { get; }

    /// <summary>What one element delivers at the hotspot's centre.</summary>
    public double LevelDbm { get; }

    public bool Serves => Listener.Server == this;

    public double BeamMw(int probe, int beam) => beamsMw[probe * beams + beam];

    public double TotalMw(int probe)
    {
        var sum = 0.0;
        foreach (var mw in beamsMw.AsSpan(probe * beams, beams))
            sum += mw;
        return sum;
    }

    /// <param name="tell">False at the start, when the hotspot's totals already hold this cell's power.</param>
    public void Refresh(bool tell)
    {
        for (var probe = 0; probe < elementMw.Length; probe++)
        {
            var beforeMw = TotalMw(probe);
            for (var beam = 0; beam < beams; beam++)
                beamsMw[probe * beams + beam] = elementMw[probe] * Cell.Weights.Gain(signatures.AsSpan(probe * antennas, antennas), beam);
            if (tell)
                Listener.Hear(Cell.Index, probe, TotalMw(probe) - beforeMw);
        }
    }
}
