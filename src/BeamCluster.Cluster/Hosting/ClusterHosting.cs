using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace BeamCluster.Cluster;

/// <summary>Sets up Orleans for a process.</summary>
internal static class ClusterHosting
{
    private const string ClusterId = "beamcluster";

    public static void AddCluster(this IServiceCollection services, ClusterSettings settings)
    {
        services.AddSingleton(settings);
        services.TryAddSingleton(TimeProvider.System);
        services.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = ClusterId);
        services.AddOrleans(silo => silo.RunAlone().AddSiloServices(settings));
    }

    /// <summary>
    /// A silo with no peers keeps its membership in memory, so a restart has no dead predecessor to wait for,
    /// and opens no port: its address is only a name.
    /// </summary>
    private static ISiloBuilder RunAlone(this ISiloBuilder silo)
    {
        var name = new IPEndPoint(IPAddress.Loopback, EndpointOptions.DEFAULT_SILO_PORT);
        silo.UseDevelopmentClustering(name).ConfigureEndpoints(name.Address, name.Port, gatewayPort: 0);
        foreach (var sockets in silo.Services.Where(s => s.IsKeyedService && s.ServiceType == typeof(IConnectionListenerFactory)).ToList())
            silo.Services.AddKeyedSingleton<IConnectionListenerFactory, IdleListener.Factory>(sockets.ServiceKey);
        return silo;
    }
}
