namespace BeamCluster.Beamforming;

/// <summary>Some cells of a network and the hotspots that hear them, kept up to date as weights and services change.</summary>
internal sealed class Patch
{
    public Patch(PlanRequest request, PlanStep step)
    {
        var part = step.Part;
        var bands = new Bands(request.Cells);
        GroundHotspot[] crowds = [.. part.Hotspots.Select(i => request.Hotspots[i])];
        var probes = new Probes(crowds, Probes.ForSearch);
        Dictionary<int, Panel> panels = [];
        Listeners = [.. crowds.Select((crowd, i) =>
        {
            var ((from, to), (cell, section)) = (probes.Of(i), part.Services[i]);
            return new Listener(
                part.Hotspots[i], crowd, probes.Places[from..to], bands, step.BandsMw[(from * bands.Count)..(to * bands.Count)])
            {
                Outside = new(cell, PanelOf(cell), step.SignalsMw[from..to], step.Shares[i]),
                Section = section,
            };
        })];
        Cells = [.. part.Cells.Select((cell, i) => new PatchCell(
            cell, PanelOf(cell), request.PassiveCells.Contains(cell), part.Weights[i],
            step.Couplings[i].Select(hotspot => Listeners[Array.BinarySearch(part.Hotspots, hotspot)])))];

        Panel PanelOf(int cell) =>
            panels.TryGetValue(cell, out var panel) ? panel : panels[cell] = new(request.PlannedSite(cell, step.PassiveTiltDeg));
    }

    public PatchCell[] Cells { get; }

    public Listener[] Listeners { get; }

    /// <summary>The fair objective, sum of n_i log(throughput of one user), less what nothing in the patch can change.</summary>
    public double Fairness()
    {
        var sum = 0.0;
        foreach (var listener in Listeners)
            sum += listener.Crowd.Users * listener.LogRate;
        foreach (var cell in Cells)
        {
            foreach (var users in cell.SectionUsers())
                sum -= users > 0 ? users * Math.Log(users) : 0;
        }

        return sum;
    }

    public PlanPart Outcome()
    {
        var served = Cells.SelectMany(cell => cell.Served).ToArray();
        return new(
            [.. Cells.Select(cell => cell.Index)],
            [.. Cells.Select(cell => cell.Weights)],
            [.. served.Select(tie => tie.Listener.Index)],
            [.. served.Select(tie => new Service(tie.Cell.Index, tie.Listener.Section))]);
    }
}
