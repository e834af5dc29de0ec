namespace BeamCluster.Beamforming;

/// <summary>A cell of a <see cref="Patch"/>.</summary>
internal sealed class PatchCell
{
    private double[]? sectionUsers;

    public PatchCell(int index, Panel panel, bool isPassive, BeamWeights weights, IEnumerable<Listener> listeners)
    {
        (Index, Panel, IsPassive, Weights) = (index, panel, isPassive, weights);
        Ties = [.. listeners.Select(listener => new Tie(this, listener)).OrderBy(tie => tie.Seen.Direction.AzimuthDeg)];
        foreach (var tie in Ties.Where(tie => tie.Listener.Outside.Cell == index))
            tie.Listener.Server = tie;
    }

    public int Index { get; }

    public Panel Panel { get; }

    public bool IsPassive { get; }

    public BeamWeights Weights { get; private set; }

    /// <summary>In order of azimuth.</summary>
    public Tie[] Ties { get; }

    /// <summary>In order of azimuth.</summary>
    public IEnumerable<Tie> Served => Ties.Where(tie => tie.Serves);

    public double[] SectionUsers()
    {
        if (sectionUsers is null)
        {
            sectionUsers = new double[Panel.Site.BeamCount];
            foreach (var tie in Served)
                sectionUsers[tie.Listener.Section] += tie.Listener.Crowd.Users;
        }

        return sectionUsers;
    }

    /// <summary>Takes over a hotspot that some cell of the patch serves, this one included.</summary>
    public void Serve(Tie tie, int section)
    {
        tie.Listener.Server!.Cell.sectionUsers = sectionUsers = null;
        (tie.Listener.Server, tie.Listener.Section) = (tie, section);
    }

    public void Send(BeamWeights weights)
    {
        Weights = weights;
        foreach (var tie in Ties)
            tie.Refresh(tell: true);
    }
}
