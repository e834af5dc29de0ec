namespace BeamCluster.Cluster;

/// <summary>Someone else wrote a record first. Nothing was written.</summary>
[GenerateSerializer]
[Alias("StoreConflict")]
internal sealed class StoreConflictException(string message) : Exception(message)
{
    public static StoreConflictException For(StoreWrite write) =>
        new($"The {write.Key.Kind} record of {write.Key.Id} is no longer at version {write.ExpectedVersion}.");
}

/// <summary>The store is down, or refuses. It has no inner exception, since a driver's own cannot cross silos.</summary>
[GenerateSerializer]
[Alias("StoreUnavailable")]
internal sealed class StoreUnavailableException(string message) : Exception(message);

/// <summary>The store cannot be used at all, and the message tells the operator why.</summary>
internal sealed class StoreOpenException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>What was named holds no store or backup, so the mistake is the caller's.</summary>
    public bool IsWrongPlace { get; init; }
}
