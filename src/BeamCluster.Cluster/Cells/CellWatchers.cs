namespace BeamCluster.Cluster;

/// <summary>The gateways that watch one cell. Telling them never waits.</summary>
internal sealed class CellWatchers(string cellId, TimeProvider clock)
{
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(15);

    private readonly Dictionary<IWeightsObserver, long> renewed = [];
    private V1.Weights? told;

    public void Renew(IWeightsObserver observer) => renewed[observer] = clock.GetTimestamp();

    /// <summary>Says what is published now, or with null that the cell is gone from here.</summary>
    public void Tell(V1.Weights? weights)
    {
        if (ReferenceEquals(weights, told))
            return;
        told = weights;
        foreach (var (observer, time) in renewed)
        {
            if (clock.GetElapsedTime(time) > Lease)
                renewed.Remove(observer);
            else
                (weights is null ? observer.LeftAsync(cellId) : observer.PublishedAsync(weights)).Ignore();
        }
    }
}
