using System.Runtime.InteropServices;
using System.Security.Cryptography;
using BeamCluster.Beamforming;
using Google.Protobuf;

namespace BeamCluster.Cluster;

/// <summary>One version of a cell's settings, checked and with every default resolved. Immutable.</summary>
internal sealed class CellSettings
{
    /// <summary>Keeps every page of cells, and every catalog in memory, within reason.</summary>
    public const int MaxBytes = 256 << 10;

    private static readonly TimeSpan UsualTimeLimit = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestTimeLimit = TimeSpan.FromMinutes(1);

    /// <exception cref="InvalidInputException">The cell breaks a rule.</exception>
    public CellSettings(V1.Cell message, long incarnation = 0, long recordVersion = 0)
    {
        (Message, Incarnation, RecordVersion) = (message, incarnation, recordVersion);
        var rules = new InputRules();
        var site = rules.Collect(message.ToSite);
        rules.Require(
            message.CalculateSize() <= MaxBytes, "", $"{message.CalculateSize()} bytes", $"a cell's settings must take at most {MaxBytes}");

        var demand = message.Demand ?? new();
        var within = rules.Within("demand");
        Window = within.Duration("window", demand.Window, TimeSpan.FromSeconds(1), TimeSpan.FromDays(3660)) ?? TimeSpan.FromMinutes(15);
        MaxHotspots = demand.HasMaxHotspots ? demand.MaxHotspots : Clustering.DefaultMaxHotspots;
        within.Between("max_hotspots", MaxHotspots, 1, Limits.MaxHotspots);
        within.Between("min_visible_users", MinVisibleUsers = demand.MinVisibleUsers, 0, Limits.MaxUsers);

        var optimization = message.Optimization ?? new();
        within = rules.Within("optimization");
        Interval = within.Duration("interval", optimization.Interval, TimeSpan.FromMilliseconds(10), TimeSpan.FromDays(7))
            ?? TimeSpan.FromSeconds(1);
        HoldTime = within.Duration("hold_time", optimization.HoldTime, TimeSpan.Zero, TimeSpan.FromDays(7)) ?? TimeSpan.Zero;
        within.Between("publish_margin", PublishMargin = optimization.HasPublishMargin ? optimization.PublishMargin : 0.01, 0, 100);
        BackgroundShare = optimization.HasBackgroundShare ? optimization.BackgroundShare : 0.05;
        within.Require(BackgroundShare is >= 0 and < 1, "background_share", BackgroundShare, "must be from 0 to under 1");
        within.Within("solver").Duration("time_limit", optimization.Solver?.TimeLimit, TimeSpan.Zero, LongestTimeLimit);
        var solver = within.Within("solver").Collect(() => optimization.Solver.ToModel(site?.BeamCount ?? 1, Objective.Fair));
        if (site is not null && optimization.SectionBordersDeg.Count > 0)
            CheckBorders(within, SectionBordersDeg = [.. optimization.SectionBordersDeg], site.BeamCount);
        rules.ThrowIfBroken();

        Panel = new(site!);
        Solver = solver! with { Threads = 1, TimeLimit = solver.TimeLimit ?? UsualTimeLimit };
    }

    public V1.Cell Message { get; }

    public string CellId => Message.CellId;

    public string Etag => Message.Etag;

    /// <inheritdoc cref="StoredCell.Incarnation"/>
    public long Incarnation { get; }

    public long RecordVersion { get; }

    public Panel Panel { get; }

    public CellSite Site => Panel.Site;

    public TimeSpan Window { get; }

    public int MaxHotspots { get; }

    public double MinVisibleUsers { get; }

    public SolverOptions Solver { get; }

    public TimeSpan Interval { get; }

    public TimeSpan HoldTime { get; }

    public double PublishMargin { get; }

    public double BackgroundShare { get; }

    public IReadOnlyList<double>? SectionBordersDeg { get; }

    public bool Coordinates => Message.Optimization?.Coordinate ?? false;

    /// <summary>A digest of the array and the hardware. It follows the carrier only where lengths are given in metres.</summary>
    public ulong Radio()
    {
        var inMetres = Message.Array is { HasHorizontalSpacingM: true } or { HasVerticalSpacingM: true } or { Ring.HasRadiusM: true };
        var radio = new V1.Cell
        {
            Array = Message.Array,
            Hardware = Message.Hardware ?? new(),
            BeamCount = Site.BeamCount,
            FrequencyMhz = inMetres ? Site.FrequencyMhz : 0,
        };
        return MemoryMarshal.Read<ulong>(SHA256.HashData(radio.ToByteArray()));
    }

    private static void CheckBorders(InputRules rules, IReadOnlyList<double> borders, int beamCount)
    {
        const string Field = "section_borders_deg";
        rules.Require(
            borders.Count == beamCount - 1, Field, $"{borders.Count} entries", $"must have {beamCount - 1}, one fewer than the beams");
        for (var i = 0; i < borders.Count; i++)
        {
            rules.Within(Field, i).Between("", borders[i], -180, 180);
            if (i > 0 && borders[i] <= borders[i - 1])
                rules.Within(Field, i).Require(false, "", borders[i], "must be above the border before it");
        }
    }
}
