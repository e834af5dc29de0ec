using Microsoft.Extensions.Logging;

namespace BeamCluster.Cluster;

/// <summary>What all the cells of a silo share.</summary>
internal sealed record CellSurroundings(
    IStore Store, CellCatalog Catalog, SolverPool Solvers, CellMetrics Metrics, TimeProvider Clock, ILogger<LiveCell> Log);
