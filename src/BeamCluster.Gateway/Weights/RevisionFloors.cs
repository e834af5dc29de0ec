using System.Collections.Concurrent;
using BeamCluster.V1;

namespace BeamCluster.Gateway;

/// <summary>
/// The highest revision of each cell that a gateway has served. While silos come and go a cell may briefly run twice, and
/// this keeps the one that is behind from taking a reader back.
/// </summary>
internal sealed class RevisionFloors
{
    private readonly ConcurrentDictionary<string, long> floors = [];

    /// <summary>Reads a cell's weights, and if they are older than some served before, has it catch up and reads again.</summary>
    /// <exception cref="TimeoutException">It is still behind, and the call should be repeated.</exception>
    public async Task<Weights> ReadAsync<TCell>(string cellId, TCell cell, Func<TCell, Task<Weights>> read, Func<TCell, Task> catchUp)
    {
        var floor = floors.GetValueOrDefault(cellId);
        var weights = await read(cell);
        if (weights.Revision < floor)
        {
            await catchUp(cell);
            if ((weights = await read(cell)).Revision < floor)
                throw new TimeoutException($"The cell {cellId} has yet to catch up with its revision {floor}.");
        }

        if (weights.Revision > floor)
            floors.AddOrUpdate(cellId, static (_, served) => served, static (_, known, served) => Math.Max(known, served), weights.Revision);
        return weights;
    }
}
