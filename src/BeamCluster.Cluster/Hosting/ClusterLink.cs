using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace BeamCluster.Cluster;

/// <summary>Whether this process is part of the cluster.</summary>
internal sealed partial class ClusterLink(IServiceProvider services, TimeProvider time, ILogger<ClusterLink> log)
    : IFatalErrorHandler, IClientConnectionRetryFilter
{
    private readonly TaskCompletionSource expelled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile int connectedSilos;

    public bool IsUp => !Expelled.IsCompleted
        && (services.GetService<ISiloStatusOracle>() is { } silo ? silo.CurrentStatus == SiloStatus.Active : connectedSilos > 0);

    /// <summary>Completes when this silo can do no more, as after the others declared it dead. Only a new silo can take its place.</summary>
    public Task Expelled => expelled.Task;

    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        if (expelled.TrySetResult())
            LogExpelled(context ?? exception?.Message);
    }

    public void OnConnectionsChanged(object? sender, GatewayCountChangedEventArgs change) => connectedSilos = change.NumberOfConnectedGateways;

    public async Task<bool> ShouldRetryConnectionAttempt(Exception exception, CancellationToken cancellationToken)
    {
        LogWaiting(exception.Message);
        await Task.Delay(TimeSpan.FromSeconds(1), time, cancellationToken);
        return true;
    }

    [LoggerMessage(LogLevel.Critical, "This silo is no longer part of the cluster: {Reason}")]
    private partial void LogExpelled(string? reason);

    [LoggerMessage(LogLevel.Warning, "Waiting for a silo: {Reason}")]
    private partial void LogWaiting(string reason);
}
