namespace BeamCluster.Cluster;

/// <summary>
/// One stored plan, by its id. Every call is safe to repeat, and throws <see cref="RefusedException"/> if there is no such plan
/// or its state does not allow the call.
/// </summary>
[Alias("Plan")]
internal interface IPlanGrain : IGrainWithStringKey
{
    /// <summary>Gives its state with the progress so far. Work that is due and not running starts.</summary>
    [Alias("Tend")]
    Task<V1.PlanJob> TendAsync();

    [Alias("Cancel")]
    Task<V1.PlanJob> CancelAsync();

    /// <summary>Starts applying it.</summary>
    [Alias("Apply")]
    Task<V1.PlanJob> ApplyAsync();

    /// <summary>Starts undoing it.</summary>
    [Alias("Undo")]
    Task<V1.PlanJob> UndoAsync();

    /// <summary>Gives its last state, or null if it was gone already.</summary>
    [Alias("Delete")]
    Task<V1.PlanJob?> DeleteAsync();
}
