namespace BeamCluster.Beamforming;

/// <summary>Some cells' weights and some hotspots' services. Cells and hotspots are named by their places in the request.</summary>
internal sealed record PlanPart(int[] Cells, BeamWeights[] Weights, int[] Hotspots, Service[] Services)
{
    public static PlanPart Read(FlatReader reader) =>
        new(reader.Next<int>(), reader.NextWeights(), reader.Next<int>(), reader.Next<Service>());

    public FlatWriter Write(FlatWriter writer) => writer.Add<int>(Cells).AddWeights(Weights).Add<int>(Hotspots).Add<Service>(Services);
}

/// <summary>
/// One patch of cells to improve, with all that it needs to know of the rest of the network, which stays still meanwhile.
/// </summary>
/// <param name="Round">The round.</param>
/// <param name="PassiveTiltDeg">The baseline's tilt.</param>
/// <param name="Part">The patch's cells, and every hotspot that one of them is coupled to, in rising order.</param>
/// <param name="Couplings">For each of its cells, the hotspots that it serves or looks out for.</param>
/// <param name="Shares">Each hotspot's share of its section.</param>
/// <param name="SignalsMw">The signal at each of the hotspots' probes.</param>
/// <param name="BandsMw">All the power at each probe, for each band.</param>
internal sealed record PlanStep(
    int Round, int PassiveTiltDeg, PlanPart Part, int[][] Couplings, double[] Shares, double[] SignalsMw, double[] BandsMw)
{
    public static PlanStep FromBytes(byte[] bytes)
    {
        var reader = new FlatReader(bytes);
        var (head, part) = (reader.Next<int>(), PlanPart.Read(reader));
        return new(head[0], head[1], part, [.. part.Cells.Select(_ => reader.Next<int>())],
            reader.Next<double>(), reader.Next<double>(), reader.Next<double>());
    }

    public byte[] ToBytes()
    {
        var writer = Part.Write(new FlatWriter().Add(Round, PassiveTiltDeg));
        foreach (var hotspots in Couplings)
            writer.Add<int>(hotspots);
        return writer.Add<double>(Shares).Add<double>(SignalsMw).Add<double>(BandsMw).ToArray();
    }
}
