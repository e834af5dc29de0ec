namespace BeamCluster.Beamforming;

/// <summary>How long a plan searches.</summary>
internal enum PlanEffort
{
    Standard,
    Quick,
    Thorough,
}

/// <summary>A network to plan. One request gives one plan on processors of one kind, however its steps are spread.</summary>
internal sealed record PlanRequest(IReadOnlyList<CellSite> Cells, IReadOnlyList<GroundHotspot> Hotspots)
{
    public const int MaxCells = 10_000;
    public const int MaxHotspots = 500_000;
    public const double DefaultBackgroundShare = 0.05;

    /// <summary>What the weights maximize. Serving cells and sections are always chosen by the fair objective.</summary>
    public Objective Objective { get; init; } = Objective.Fair;

    /// <summary>Auto, or the paper's gradient projection, which moves no hotspot from its strongest cell.</summary>
    public Method Method { get; init; }

    public PlanEffort Effort { get; init; }

    /// <summary>The share of each cell's demand that is taken to be spread over its sector.</summary>
    public double BackgroundShare { get; init; } = DefaultBackgroundShare;

    /// <summary>The places in <see cref="Cells"/> of those that keep the baseline's passive antenna and tilt.</summary>
    public IReadOnlySet<int> PassiveCells { get; init; } = new HashSet<int>();

    public ElementPattern PassivePattern { get; init; } = ElementPattern.PassiveSector;

    public ulong Seed { get; init; }

    public PassiveBaseline Baseline() => new(Cells, PassivePattern);

    /// <summary>A cell as it stands in the plan.</summary>
    public CellSite PlannedSite(int cell, int passiveTiltDeg) =>
        PassiveCells.Contains(cell) ? Baseline().SiteOf(cell, passiveTiltDeg) : Cells[cell];

    /// <exception cref="InvalidInputException">Fields are named as in the API's PlanInput.</exception>
    public void Check()
    {
        var rules = new InputRules();
        CheckCount(rules, "cells", Cells.Count, MaxCells);
        CheckCount(rules, "hotspots", Hotspots.Count, MaxHotspots);
        var methodName = Method.ToString().ToLowerInvariant();
        rules.Require(Method is Method.Auto or Method.Gp, "options.method", methodName, "must be auto or gp in a plan");
        rules.Require(Enum.IsDefined(Objective), "options.objective", Objective, "must be rate or fair");
        rules.Require(Enum.IsDefined(Effort), "options.effort", Effort, "must be quick, standard or thorough");
        rules.Require(BackgroundShare is >= 0 and < 1, "options.background_share", BackgroundShare, "must be from 0 to under 1");
        rules.ThrowIfBroken();

        HashSet<string> ids = [];
        for (var cell = 0; cell < Cells.Count; cell++)
        {
            Cells[cell].Check(rules.Within("cells", cell));
            rules.Within("cells", cell)
                .Require(ids.Add(Cells[cell].CellId), "cell_id", Cells[cell].CellId, "must differ from every other cell's");
        }

        for (var i = 0; i < Hotspots.Count; i++)
            Hotspots[i].Check(rules.Within("hotspots", i));
        rules.ThrowIfBroken();

        _ = new Bands(Cells);
        var index = new SiteIndex([.. Cells.Select(site => new Panel(site))]);
        for (var i = 0; i < Hotspots.Count; i++)
        {
            var place = Hotspots[i].Position;
            if (index.Nearest(EarthPoint.Of(place), 1).Length == 0)
                RefuseAsOutOfReach(rules.Within("hotspots", i), place, index);
        }

        rules.ThrowIfBroken();
    }

    /// <summary>Why a place is probably far from every cell, or null.</summary>
    public static string? LikelyMistake(GeoPoint place, SiteIndex index)
    {
        var swapped = new GeoPoint(place.Longitude, place.Latitude);
        return place == default ? "0, 0 is what a receiver without a fix reports"
            : swapped.IsValid && index.Strongest(swapped) >= 0 ? "latitude and longitude seem to be swapped"
            : null;
    }

    public static void RefuseAsOutOfReach(InputRules rules, GeoPoint place, SiteIndex index) => rules.Require(
        false,
        "",
        FormattableString.Invariant($"at {place.Latitude}, {place.Longitude}"),
        $"must be within {CellSite.ReachM / 1000} km of a cell{(LikelyMistake(place, index) is { } cause ? $" ({cause})" : "")}");

    public static void CheckCount(InputRules rules, string field, int count, int most) =>
        rules.Require(count > 0 && count <= most, field, count == 0 ? "" : $"{count} entries", $"must have 1 to {most} entries");
}
