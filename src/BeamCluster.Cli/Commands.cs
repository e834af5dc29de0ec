using System.CommandLine;

namespace BeamCluster.Cli;

/// <summary>Every command, in the order of --help. All are built at each start, so building one must load no server code.</summary>
internal static class Commands
{
    public static Command Create() => new CliCommand("beamcluster", "Steers a mobile network's antenna arrays towards its users.", "demo")
    {
        // Run
        DemoCommand.Create(),
        ServeCommand.Create(),

        // Operate
        CellsCommand.Create(),
        IngestCommand.Create(),
        WeightsCommand.Create(),

        // Design
        SolveCommand.Create(),
        PlanCommand.Create(),
        PlansCommand.Create(),
        StudyCommand.Create(),

        // Administer
        StatusCommand.Create(),
        TokensCommand.Create(),
        BackupCommands.Backup(),
        BackupCommands.Restore(),
    };
}
