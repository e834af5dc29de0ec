namespace BeamCluster.Cluster;

/// <summary>What one process does in a cluster.</summary>
internal enum ServerRole
{
    /// <summary>Holds cells and serves the API.</summary>
    All,

    /// <summary>Holds cells, and serves only health and metrics.</summary>
    Silo,

    /// <summary>Serves the API, and holds no cells.</summary>
    Gateway,
}

/// <summary>The settings of a process's silo. Each property's name is its key in the configuration.</summary>
internal record ClusterSettings
{
    /// <summary>The folder of the embedded store. Not used with <see cref="Postgres"/>.</summary>
    public string Data { get; init; } = "beamcluster-data";

    /// <summary>The connection string of the database that a cluster shares.</summary>
    public string? Postgres { get; init; }

    public ServerRole Role { get; init; } = ServerRole.All;

    /// <summary>The port on which other silos reach this one. Zero chooses a free one.</summary>
    public int SiloPort { get; init; }

    public int SolverThreads { get; init; } = Environment.ProcessorCount;
}
