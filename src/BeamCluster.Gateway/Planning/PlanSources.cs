using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.Formats;

namespace BeamCluster.Gateway;

/// <summary>Gathers a plan's cells and demand from a request's messages, its files or the live cells.</summary>
internal sealed class PlanSources(CellCatalog catalog, LiveNetwork live)
{
    // A result takes 16 bytes for each, and is one record of the store and one message.
    private const int MaxWeights = 4_000_000;
    private const int MaxLocationRows = 5_000_000;

    /// <summary>The checked input, with its demand as hotspots, and notes on how its files were read.</summary>
    /// <exception cref="InvalidInputException">The request breaks a rule.</exception>
    public async Task<(V1.PlanInput Input, List<string> Notes)> GatherAsync(V1.StartPlanRequest request, CancellationToken cancellation)
    {
        var (input, notes) = (request.Input ?? new(), new List<string>());
        Check(request, input);
        if (request.LiveCells || request.LiveDemand)
            await AddLiveAsync(request, input, cancellation);
        if (request.CellsFile is { } sites)
        {
            var options = new SiteListOptions { Sectors = sites.HasSectors ? sites.Sectors : null, Check = cell => cell.ToSite() };
            input.Cells.Add(Noted(Read(sites, "cells_file", PlanRequest.MaxCells, (file, table) => SiteList.Read(file, table, options))));
        }

        var cells = input.ToSites();
        var weights = cells.Sum(site => (long)site.Array.Count * site.BeamCount);
        if (weights > MaxWeights)
            throw new InvalidInputException("cells", $"{weights} weights", $"a server plans at most {MaxWeights} antennas times beams");
        if (request.HotspotsFile is { } crowds)
            input.Hotspots.Add(Noted(Read(crowds, "hotspots_file", PlanRequest.MaxHotspots, HotspotList.Read)));
        if (request.LocationsFile is { } log)
            input.Hotspots.Add(
                Read(log, "locations_file", MaxLocationRows, (file, table) => Survey(file, table, cells, notes, cancellation)));

        var model = input.ToModel();
        if (input.Locations.Count > 0)
            input.Hotspots.Add(model.Hotspots.Select(hotspot => hotspot.ToMessage()));
        input.Locations.Clear();
        return (input, notes);

        IReadOnlyList<T> Noted<T>(ListReading<T> reading)
        {
            notes.AddRange(reading.Notes);
            return reading.Items;
        }
    }

    private static void Check(V1.StartPlanRequest request, V1.PlanInput input)
    {
        var rules = new InputRules();
        RequireOne("cells", ("input.cells", input.Cells.Count > 0), ("cells_file", request.CellsFile is not null),
            ("live_cells", request.LiveCells));
        RequireOne("demand", ("input.hotspots", input.Hotspots.Count > 0), ("input.locations", input.Locations.Count > 0),
            ("hotspots_file", request.HotspotsFile is not null), ("locations_file", request.LocationsFile is not null),
            ("live_demand", request.LiveDemand));
        rules.Require(request.Title.Length <= 200 && !request.Title.Any(char.IsControl), "title", request.Title,
            "must be one line of at most 200 characters");
        rules.Require(
            request.LiveArea is null || request.LiveCells || request.LiveDemand, "live_area", "set", "needs live_cells or live_demand");
        request.LiveArea?.Check(rules.Within("live_area"));
        rules.Between("cells_file.sectors", request.CellsFile is { HasSectors: true } sites ? sites.Sectors : 1, 1, 12);
        rules.ThrowIfBroken();

        void RequireOne(string what, params (string Field, bool Given)[] sources)
        {
            string[] given = [.. sources.Where(source => source.Given).Select(source => source.Field)];
            rules.Require(given.Length == 1, what, given.Length == 0 ? null : $"given by {string.Join(" and ", given)}",
                $"must come from exactly one of {string.Join(", ", sources.Select(source => source.Field))}");
        }
    }

    private static T Read<T>(V1.UploadedTable upload, string field, int mostRows, Func<InputFile, TableOptions, T> read)
    {
        var options = new TableOptions
        {
            Columns = upload.Columns,
            Units = upload.Units,
            SkipBadRows = upload.SkipBadRows,
            Encoding = Given(upload.Encoding),
            Sheet = Given(upload.Sheet),
            Crs = Given(upload.Crs),
            Origin = Given(upload.Origin),
            MostRows = mostRows,
            DecimalMark = upload.DecimalMark switch
            {
                "" => null,
                "point" => DecimalMark.Point,
                "comma" => DecimalMark.Comma,
                var other => throw new InvalidInputException($"{field}.decimal_mark", other, "must be point or comma"),
            },
        };
        using var file = new InputFile(InputRules.Describe(Given(upload.Name) ?? field), new MemoryStream(upload.Content.ToByteArray()));
        return read(file, options);

        static string? Given(string text) => text.Length > 0 ? text : null;
    }

    private static V1.GroundHotspot[] Survey(
        InputFile file, TableOptions options, CellSite[] cells, List<string> notes, CancellationToken cancellation)
    {
        // A plan has no use for times, so none can be ambiguous.
        using var log = LocationLog.WithoutTimes(file, options);
        var survey = new LocationSurvey(new([.. cells.Select(site => new Panel(site))]));
        var far = 0;
        while (log.Next() is { } report)
        {
            cancellation.ThrowIfCancellationRequested();
            if (log.RowCount > options.MostRows)
                throw new InvalidInputException(file.Name, "too long", $"an uploaded log may have at most {options.MostRows} rows");
            far += survey.TryAdd(new(report.Latitude, report.Longitude), report.HasUsers ? report.Users : 1) ? 0 : 1;
        }

        notes.AddRange([.. log.Describe(), .. log.DescribeGaps(), .. log.Skipped.Describe()]);
        if (far > 0)
            notes.Add($"Skipped {far:N0} of {log.RowCount:N0} rows as more than {CellSite.ReachM / 1000} km from every cell.");
        return survey.Hotspots() is { Length: > 0 } hotspots
            ? Array.ConvertAll(hotspots, hotspot => hotspot.ToMessage())
            : throw new InvalidInputException(
                file.Name, "without a usable row", $"must have a location within {CellSite.ReachM / 1000} km of a cell");
    }

    private async Task AddLiveAsync(V1.StartPlanRequest request, V1.PlanInput input, CancellationToken cancellation)
    {
        var chosen = (await catalog.RefreshAsync()).Ordered.Where(cell => request.LiveArea?.Contains(cell.Site.Position) ?? true).ToArray();
        if (chosen.Length is 0 or > PlanRequest.MaxCells)
        {
            throw new RefusedException(Grpc.Core.StatusCode.FailedPrecondition,
                $"There are {chosen.Length} live cells to plan from, but a plan takes 1 to {PlanRequest.MaxCells}. Import cells, or choose another live_area.");
        }

        if (request.LiveCells)
            input.Cells.Add(chosen.Select(cell => cell.Message));
        if (request.LiveDemand)
            input.Hotspots.Add((await live.ReadAsync(chosen, cancellation)).SelectMany(cell => cell.Outline.Hotspots));
        if (request.LiveDemand && input.Hotspots.Count == 0)
            throw new RefusedException(
                Grpc.Core.StatusCode.FailedPrecondition, "The live cells have no demand yet. Send them reports or hotspots first.");
    }
}
