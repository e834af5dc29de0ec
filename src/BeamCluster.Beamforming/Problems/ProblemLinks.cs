using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>Turns a problem whose hotspots all have a section into the objective that the kernels compute.</summary>
internal static class ProblemLinks
{
    // Links times antennas. Past it, spread hotspots get fewer points, so that memory stays bounded.
    private const long MostEntries = 12_000_000;

    // The penalty aims a little under a ceiling, and is steep enough that giving up all of a beam's rate per decibel
    // would not carry the gain back over it.
    private const double CeilingMarginDb = 0.3;
    private const double CeilingWeightPerBeam = 60;

    /// <summary>The hotspots alone, one group each, as figures are reported.</summary>
    public static Links Reported(Problem problem) =>
        Build(problem, Objective.Rate, Detail.Report, [], [], []);

    /// <summary>Everything that shapes a design. The hotspots' groups come first.</summary>
    public static Links Designed(Problem problem, Objective objective, Detail detail = Detail.Design) =>
        Build(problem, objective, detail, BackgroundPoints(problem), problem.Victims, problem.QuietDirections);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Links Build(
        Problem problem, Objective objective, Detail detail, Hotspot[] background, IReadOnlyList<Victim> victims, IReadOnlyList<QuietDirection> quiet)
    {
        var (hotspots, array) = (problem.Hotspots, problem.Array);
        var shares = Sections.Shares(problem);
        double users = 0, sections = 0;
        for (var i = 0; i < shares.Length; i++)
            (users, sections) = (users + hotspots[i].Users, sections + shares[i]);

        var groups = new LinkGroup[hotspots.Count + background.Length + victims.Count];
        var mostPoints = (int)Math.Max(MostEntries / array.Count / groups.Length, 1);
        var end = 0;
        for (var i = 0; i < groups.Length; i++)
        {
            var (hotspot, victim) = Member(i);
            var count = Math.Min(Scatter.PointCount(hotspot, array, victim is null ? detail : Detail.Coarse), mostPoints);
            end += count < 3 ? 1 : count;

            // Fair weights are shares of the cell's users, so that a rise of 0.01 is 1% of their throughput.
            var isHotspot = i < shares.Length;
            var weight = objective == Objective.Fair ? hotspot.Users / users : isHotspot ? shares[i] : victim?.Share ?? sections * hotspot.Users / users;
            groups[i] = new(end, weight);
        }

        var points = new Link[end + quiet.Count];
        for (int i = 0, start = 0; i < groups.Length; start = groups[i++].End)
        {
            var (hotspot, victim) = Member(i);
            var section = hotspot.Section.GetValueOrDefault();
            var centre = new Link(hotspot.Direction, Ratio(hotspot.SnrDb), section, victim is null ? section + 1 : section, 1)
            {
                OutsideSignal = victim?.SinrAlone ?? 0,
            };
            Scatter.Sample(hotspot, array, centre, points.AsSpan(start..groups[i].End));
        }

        for (var i = 0; i < quiet.Count; i++)
            points[end + i] = new(quiet[i].Direction, Ratio(CeilingMarginDb - quiet[i].MaxGainDb), 0, problem.BeamCount, CeilingWeightPerBeam * sections);
        return new(array, problem.Hardware, problem.BeamCount, points, groups, objective);

        (Hotspot, Victim?) Member(int i) =>
            i < hotspots.Count ? (hotspots[i], null)
            : i - hotspots.Count < background.Length ? (background[i - hotspots.Count], null)
            : (victims[i - hotspots.Count - background.Length].Hotspot, victims[i - hotspots.Count - background.Length]);
    }

    /// <summary>The background as point hotspots, each in the section of the hotspot nearest in azimuth.</summary>
    private static Hotspot[] BackgroundPoints(Problem problem)
    {
        if (problem.Background is not { Share: > 0 } background)
            return [];
        var hotspots = problem.Hotspots;
        var users = hotspots.Sum(hotspot => hotspot.Users);
        var points = background.Points ?? EvenPoints(problem, background, users);
        var scale = users * background.Share / (1 - background.Share) / points.Sum(point => point.Users);
        var azimuths = hotspots.Select(hotspot => Direction.Wrap(hotspot.Direction.AzimuthDeg)).ToArray();
        return [.. points.Select(point => new Hotspot(point.Direction, point.SnrDb, point.Users * scale)
        {
            Section = SectionAt(Direction.Wrap(point.Direction.AzimuthDeg)),
        })];

        int? SectionAt(double azimuthDeg)
        {
            if (problem.SectionBordersDeg?.Count(border => border <= azimuthDeg) is { } bordered && hotspots.Any(hotspot => hotspot.Section == bordered))
                return bordered;
            var nearest = 0;
            for (var i = 1; i < azimuths.Length; i++)
                nearest = Math.Abs(azimuths[i] - azimuthDeg) < Math.Abs(azimuths[nearest] - azimuthDeg) ? i : nearest;
            return hotspots[nearest].Section;
        }
    }

    private static Hotspot[] EvenPoints(Problem problem, Background background, double users)
    {
        var elevationDeg = background.ElevationDeg ?? problem.Hotspots.Sum(hotspot => hotspot.Users * hotspot.Direction.ElevationDeg) / users;
        var snrDb = background.SnrDb ?? problem.Hotspots.Sum(hotspot => hotspot.Users * hotspot.SnrDb) / users;

        // Three points to a beamwidth leave no room for a wide null between them.
        var count = (int)Math.Clamp(3 * double.DegreesToRadians(background.WidthDeg) * problem.Array.WidthWavelengths, 8, 512);
        return [.. Enumerable.Range(0, count).Select(i => new Hotspot(new(background.WidthDeg * ((i + 0.5) / count - 0.5), elevationDeg), snrDb))];
    }

    private static double Ratio(double decibels) => Math.Exp(decibels * (Math.Log(10) / 10));
}
