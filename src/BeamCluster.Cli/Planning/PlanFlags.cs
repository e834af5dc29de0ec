using System.CommandLine;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

/// <summary>The options that say what to plan, and the reading of the files that they name.</summary>
internal sealed class PlanFlags
{
    private const int RowsBetweenProgress = 1 << 14;

    private readonly Option<string> cells = new("--cells") { Description = "The site list.", HelpName = "FILE" };
    private readonly Option<string> hotspots = new("--hotspots") { Description = "The demand, as a list of hotspots.", HelpName = "FILE" };
    private readonly Option<string> locations = new("--locations")
    {
        Description = "The demand, as a location log to cluster. Each row counts, whatever cell it names.",
        HelpName = "FILE",
    };
    private readonly Option<int?> beams = new("--beams")
    {
        Description = "Beams of every array. Default: each cell's own, or 2.",
        HelpName = "N",
    };
    private readonly Option<Objective?> objective = Choice.Option<Objective>(
        "--objective", "What the weights maximize. Default: fair. Rate switches weak users off.");
    private readonly Option<double?> background = new("--background")
    {
        Description = "The share of demand taken to be spread over each sector. Default: 0.05.",
        HelpName = "SHARE",
    };
    private readonly Option<PlanMethod?> method = Choice.Option<PlanMethod>(
        "--method", "Default: auto. Gp is the paper's method, for comparison.");
    private readonly Option<PlanEffort?> effort = Choice.Option<PlanEffort>(
        "--effort", "How long to search. Default: standard. Quick suits thousands of cells.");
    private readonly Option<string[]> passive = new("--passive")
    {
        Description = "Cells that keep their passive antenna, or @FILE with one id a line. Repeatable.",
        HelpName = "ID,ID",
    };
    private readonly Option<string> passivePattern = new("--passive-pattern")
    {
        Description = "The passive antenna's MSI file. Default: 17 dBi, 70 by 10 degrees.",
        HelpName = "FILE",
    };
    private readonly Option<ulong> seed = new("--seed") { Description = "One seed gives one plan. Default: 0.", HelpName = "N" };
    private readonly TableFlags table = new();
    private readonly SiteListFlags sites = new();

    private enum PlanMethod
    {
        Auto,
        Gp,
    }

    public Option[] Inputs => [cells, hotspots, locations];

    public Option[] Settings => [beams, objective, background, method, effort, passive, passivePattern, seed];

    public Option[] Reading => [.. sites.Options, .. table.ForLists];

    /// <summary>The whole input. A location log is clustered here, so that it may have any length.</summary>
    public async Task<V1.PlanInput> ReadAsync(Invocation run)
    {
        if (run.Get(cells) is not { } cellsPath)
            throw new UsageException("--cells is required: give the site list.");
        if (run.Has(hotspots) == run.Has(locations))
            throw new UsageException("Give the demand with either --hotspots or --locations.");
        if (cellsPath == "-" && (run.Get(hotspots) ?? run.Get(locations)) == "-")
            throw new UsageException("Only one of the files can be standard input.");

        var input = new V1.PlanInput { Options = ReadOptions(run) };
        input.Cells.AddRange(sites.Read(run, cellsPath, table.Read(run, "cells") with { MostRows = PlanRequest.MaxCells }).Noted(run));
        input.Options.PassiveCellIds.AddRange(PassiveIds(run, input));

        using var file = run.OpenInput(run.Get(hotspots) ?? run.Get(locations)!);
        input.Hotspots.AddRange(run.Has(hotspots)
            ? HotspotList.Read(file, table.Read(run, "hotspots") with { MostRows = PlanRequest.MaxHotspots }).Noted(run)
            : await ClusterAsync(run, file, input.ToSites()));
        return input;
    }

    /// <summary>The input of a plan whose cells and demand the server supplies.</summary>
    public V1.PlanInput ReadForLiveCells(Invocation run)
    {
        if (Inputs.Concat(Reading).FirstOrDefault(run.Has) is { } forFiles)
            throw new UsageException($"{forFiles.Name} cannot go with --live, which reads no file.");
        var input = new V1.PlanInput { Options = ReadOptions(run) };
        input.Options.PassiveCellIds.AddRange(PassiveIds(run, input));
        return input;
    }

    /// <summary>All but the passive cells, whose ids are read beside the site list.</summary>
    private V1.PlanOptions ReadOptions(Invocation run)
    {
        var options = new V1.PlanOptions
        {
            Objective = run.Get(objective) == Objective.Rate ? V1.Objective.Rate : V1.Objective.Fair,
            Method = run.Get(method) == PlanMethod.Gp ? V1.Method.Gp : V1.Method.Auto,
            Effort = Enum.Parse<V1.PlanEffort>((run.Get(effort) ?? PlanEffort.Standard).ToString()),
            PassivePattern = run.Get(passivePattern) is { } pattern ? SettingArguments.ReadPattern(run, pattern) : null,
            Seed = run.Get(seed),
        };
        var rules = new InputRules();
        if (run.Get(beams) is { } count)
            rules.Between(beams.Name, options.BeamCount = count, 1, Limits.MaxBeams);
        if (run.Get(background) is { } share)
            rules.Require((options.BackgroundShare = share) is >= 0 and < 1, background.Name, share, "must be from 0 to under 1");
        rules.ThrowIfBroken();
        return options;
    }

    // An id may itself hold a comma, so a value that is a whole id is not split.
    private IEnumerable<string> PassiveIds(Invocation run, V1.PlanInput input) => (run.Get(passive) ?? [])
        .SelectMany(value => input.Cells.Any(cell => cell.CellId == value) ? [value]
            : value is ['@', .. var path] ? File.ReadAllLines(path)
            : value.Split(','))
        .Select(id => id.Trim()).Where(id => id.Length > 0);

    private async Task<IEnumerable<V1.GroundHotspot>> ClusterAsync(Invocation run, InputFile file, CellSite[] cellSites)
    {
        var index = new SiteIndex([.. cellSites.Select(site => new Panel(site))]);
        var survey = new LocationSurvey(index);
        using var log = LocationLog.WithoutTimes(file, table.Read(run, "locations"));
        OrderedDictionary<string, long> far = [];
        var found = await run.WithProgressAsync($"Reading {file.Name}", progress => Task.Run(() =>
        {
            while (log.Next() is { } report)
            {
                var place = new GeoPoint(report.Latitude, report.Longitude);
                if (!survey.TryAdd(place, report.HasUsers ? report.Users : 1))
                {
                    var cause = PlanRequest.LikelyMistake(place, index) is { } mistake ? $": {mistake}" : "";
                    far[cause] = far.GetValueOrDefault(cause) + 1;
                }

                run.Cancellation.ThrowIfCancellationRequested();
                if (log.RowCount % RowsBetweenProgress == 0 && file.ShareRead is { } share)
                    progress.Report(share);
            }

            return survey.Hotspots();
        }));

        foreach (var note in log.Describe().Concat(log.DescribeGaps()).Concat(log.Skipped.Describe()))
            run.Note(note);
        foreach (var (cause, count) in far)
            run.Note($"Skipped {count:N0} {(count == 1 ? "row" : "rows")} more than {CellSite.ReachM / 1000} km from every cell{cause}.");
        if (found.Length == 0)
            throw new InvalidInputException(file.Name, "without a usable row", "must have a location near a cell");
        run.Note($"Clustered {log.RowCount - log.Skipped.Count - far.Values.Sum():N0} locations into {found.Length:N0} hotspots.");
        return found.Select(hotspot => hotspot.ToMessage());
    }
}
