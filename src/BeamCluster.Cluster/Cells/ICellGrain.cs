using Orleans.Concurrency;

namespace BeamCluster.Cluster;

/// <summary>
/// One cell, by its id. Call it through <see cref="CellGrains"/>, which retries: every call is safe to repeat. A call to a
/// cell that does not exist throws <see cref="RefusedException"/>. A <c>catalogVersion</c> is that of the caller's copy.
/// </summary>
[Alias("Cell")]
internal interface ICellGrain : IGrainWithStringKey
{
    [Alias("GetWeights")]
    Task<V1.Weights> GetWeightsAsync();

    /// <summary>
    /// Has new weights pushed to an observer for <see cref="CellWatchers.Lease"/>, and gives the published ones if they are
    /// after a revision.
    /// </summary>
    [Alias("Watch")]
    Task<V1.Weights?> WatchAsync(IWeightsObserver observer, long afterRevision);

    [Alias("GetSummary")]
    Task<V1.CellSummary> GetSummaryAsync(bool withHotspots);

    [Alias("GetOutline")]
    Task<CellOutline> GetOutlineAsync();

    [Alias("GetStatus")]
    [ResponseTimeout("00:01:00")]
    Task<V1.CellStatus> GetStatusAsync(bool includeBound, CancellationToken cancellation);

    /// <summary>Takes up new settings, or its deletion, and says what that did to its pin, if anything.</summary>
    /// <param name="catalogVersion">A version that has the change.</param>
    /// <param name="awaitSolve">Also wait a moment for the weights that the new settings call for.</param>
    [Alias("Configure")]
    Task<string> ConfigureAsync(long catalogVersion, bool awaitSolve);

    /// <summary>Looks in the store for a newer revision: while silos come and go, a cell may briefly run twice.</summary>
    [Alias("Recheck")]
    Task RecheckAsync();

    /// <summary>Stores <see cref="RoutedReport"/>s, given as their bytes, and gives the places of those that had counted before.</summary>
    [Alias("Ingest")]
    Task<int[]> IngestAsync(long catalogVersion, [Immutable] byte[] reports);

    [Alias("SetHotspots")]
    Task SetHotspotsAsync(long catalogVersion, GivenHotspots hotspots);

    [Alias("NoteController")]
    Task NoteControllerAsync(V1.ControllerStatus said);

    /// <summary>Pins some beams, or if there are none the published ones.</summary>
    [Alias("Pin")]
    Task<V1.Weights> PinAsync(V1.Beam[] beams, string note);

    [Alias("Unpin")]
    Task<V1.Weights> UnpinAsync();

    /// <summary>Pins a plan's beams, and remembers what they replace. Beams that do not fit the cell are refused.</summary>
    [Alias("ApplyPlan")]
    Task<V1.Weights> ApplyPlanAsync(string planId, V1.Beam[] beams);

    /// <summary>Restores the weights and the mode from before a plan, if the plan's are still the published ones.</summary>
    [Alias("UndoPlan")]
    Task<V1.Weights> UndoPlanAsync(string planId);

    /// <inheritdoc cref="NeighbourExchange.AddListener"/>
    [Alias("Subscribe")]
    Task<PostedBulletin?> SubscribeAsync(string listenerId, long heldStamp);

    [Alias("Hear")]
    [OneWay]
    Task HearAsync(PostedBulletin bulletin);
}

/// <summary>What a map or a plan needs of a live cell.</summary>
[GenerateSerializer]
[Immutable]
[Alias("CellOutline")]
internal sealed record CellOutline(V1.Weights Weights, V1.GroundHotspot[] Hotspots);

/// <summary>A gateway's ear. A push may be lost, so a gateway renews its watches, which also tells it what it missed.</summary>
[Alias("WeightsObserver")]
internal interface IWeightsObserver : IGrainObserver
{
    [Alias("Published")]
    [OneWay]
    Task PublishedAsync(V1.Weights weights);

    /// <summary>The cell was deleted or is leaving its silo, so its watch needs renewing now.</summary>
    [Alias("Left")]
    [OneWay]
    Task LeftAsync(string cellId);
}
