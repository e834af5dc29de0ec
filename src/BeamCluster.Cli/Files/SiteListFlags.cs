using System.CommandLine;
using BeamCluster.Cluster;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

/// <summary>The options that complete a site list, and its reading.</summary>
internal sealed class SiteListFlags
{
    private readonly Option<int?> sectors = ValueOption.Of<int?>("--sectors", "N", "Make this many cells of each row without an azimuth.");

    private readonly Option<string[]> settings = new("--set")
    {
        Description = "A setting for every cell whose row lacks it, as in hardware.phase_bits=6. Repeatable. See 'cells set --help'.",
        HelpName = "SETTING=VALUE",
    };

    public Option[] Options => [sectors, settings];

    /// <summary>Reads the list and checks each cell, so that a refusal names its line.</summary>
    public ListReading<V1.Cell> Read(Invocation invocation, string path, TableOptions table)
    {
        var defaults = new V1.Cell();
        SettingArguments.Apply(invocation, defaults, invocation.Get(settings) ?? []);
        using var file = invocation.OpenInput(path);
        return SiteList.Read(file, table, new() { Sectors = invocation.Get(sectors), Defaults = defaults, Check = cell => cell.ToSite() });
    }
}
