namespace BeamCluster.Beamforming;

/// <summary>A hotspot's service when a step began. It holds throughout, unless that cell is in the patch.</summary>
internal sealed record OutsideService(int Cell, Panel Panel, double[] SignalsMw, double Share);

/// <summary>A hotspot of a <see cref="Patch"/>, and all that it hears at each of its probes.</summary>
internal sealed class Listener(int index, GroundHotspot crowd, EarthPoint[] places, Bands bands, double[] bandsMw)
{
    // A hotspot in a perfect null must leave the objective finite.
    private const double LeastRate = 1e-30;

    private double? logRate;
    private double noiseMw;

    public int Index => index;

    public GroundHotspot Crowd => crowd;

    public EarthPoint[] Places => places;

    public required OutsideService Outside { get; init; }

    /// <summary>The tie to its serving cell, or null if that is outside the patch.</summary>
    public Tie? Server
    {
        get;
        set => (field, logRate, noiseMw) = (value, null, 0);
    }

    public int Section
    {
        get;
        set => (field, logRate) = (value, null);
    }

    /// <summary>The log of its mean rate over its cell's bandwidth.</summary>
    public double LogRate => logRate ??= Math.Log(ServingPanel.Site.BandwidthMhz * (LeastRate + MeanRate(null)));

    private Panel ServingPanel => Server?.Cell.Panel ?? Outside.Panel;

    private int ServingCell => Server?.Cell.Index ?? Outside.Cell;

    private double NoiseMw => noiseMw > 0 ? noiseMw : noiseMw = Transmitter.Milliwatts(ServingPanel.NoiseDbm);

    public void Hear(int cell, int probe, double changeMw)
    {
        bandsMw[probe * bands.Count + bands.Of(cell)] += changeMw;
        logRate = null;
    }

    /// <summary>As its own cell should see it: with the other cells' interference folded into its SNR.</summary>
    public Hotspot AsOwn(Tie tie) => tie.Seen with { SnrDb = SnrOverRestDb(tie, 1), Section = Section };

    /// <summary>As another cell should see it, or null if that cell is on a separate carrier.</summary>
    public Victim? AsVictim(Tie tie)
    {
        var overlap = bands.Share(tie.Cell.Index, ServingCell);
        if (overlap == 0)
            return null;
        var share = Server is null ? Outside.Share : crowd.Users / Server.Cell.SectionUsers()[Section];
        return new(tie.Seen with { SnrDb = SnrOverRestDb(tie, overlap) }, Math.Exp(MeanRate(tie)) - 1, share);
    }

    private double SignalMw(int probe) => Server?.BeamMw(probe, Section) ?? Outside.SignalsMw[probe];

    /// <summary>Noise and interference, without one cell's part.</summary>
    private double RestMw(int probe, Tie? silenced)
    {
        var heardMw = bands.HeardMw(ServingCell, bandsMw.AsSpan(probe * bands.Count, bands.Count));
        if (silenced is null || silenced != Server)
            heardMw -= SignalMw(probe);
        if (silenced is not null)
            heardMw -= bands.Share(silenced.Cell.Index, ServingCell) * silenced.TotalMw(probe);
        return NoiseMw + Math.Max(heardMw, 0);
    }

    private double MeanRate(Tie? silenced)
    {
        var sum = 0.0;
        for (var probe = 0; probe < places.Length; probe++)
            sum += double.LogP1(SignalMw(probe) / RestMw(probe, silenced));
        return sum / places.Length;
    }

    // Rates are logarithms, so the mean over probes is taken in dB.
    private double SnrOverRestDb(Tie tie, double overlap)
    {
        var restDbm = 0.0;
        for (var probe = 0; probe < places.Length; probe++)
            restDbm += 10 * Math.Log10(RestMw(probe, tie) / overlap) / places.Length;
        return Math.Clamp(tie.LevelDbm - restDbm, Limits.MinSnrDb, Limits.MaxSnrDb);
    }
}
