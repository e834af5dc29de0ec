using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;
using Orleans.Configuration;
using Orleans.Messaging;

namespace BeamCluster.Cluster;

/// <summary>Sets up Orleans for a process: a silo on its own, a silo of a cluster, or a cluster's client.</summary>
internal static class ClusterHosting
{
    private const string ClusterId = "beamcluster";

    public static void AddCluster(this IServiceCollection services, ClusterSettings settings)
    {
        services.AddSingleton(settings).AddSingleton(s => settings.OpenStore(s.GetService<ILocalSiloDetails>()?.SiloAddress)).AddSingleton<ClusterLink>();
        services.TryAddSingleton(TimeProvider.System);
        services.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = ClusterId);
        services.AddSingleton<WorkTally>();
        ProtobufCodec.AddTo(services);

        if (settings.Role == ServerRole.Gateway)
        {
            services.AddOrleansClient(client => client.Connect(settings));
            return;
        }

        services.AddOrleans(silo =>
        {
            (settings.Postgres is null ? silo.RunAlone() : silo.Join(settings)).AddSiloServices().AddGrainService<SiloStatusService>();
            silo.Services.AddSingleton<SiloStatusClient>().AddSingleton<IFatalErrorHandler>(s => s.GetRequiredService<ClusterLink>());
            silo.Configure<SiloMessagingOptions>(messaging =>
            {
                (messaging.ResponseTimeout, messaging.CancelRequestOnTimeout) = (TimeSpan.FromSeconds(15), true);
                messaging.WaitForMessageToBeQueuedForOutboundTime = messaging.ClientGatewayShutdownNotificationTimeout = TimeSpan.FromMilliseconds(100);
            });
        });
    }

    /// <summary>Opens the store and checks the ports, so that an operator's mistake is told plainly before Orleans starts.</summary>
    public static async Task PrepareClusterAsync(this IServiceProvider services)
    {
        await StoreRestore.RefuseIfUnfinishedAsync(services.GetRequiredService<IStore>());
        services.GetRequiredService<WorkTally>();
        if (services.GetRequiredService<ClusterSettings>() is { Postgres: not null, Role: not ServerRole.Gateway })
        {
            var advertised = services.GetRequiredService<IOptions<EndpointOptions>>().Value.AdvertisedIPAddress;
            var liveSilos = await services.GetRequiredService<PostgresMembership>().ReadLiveSilosAsync(services.GetRequiredService<TimeProvider>());
            SiloEndpoints.RefuseLoopbackAcrossHosts(advertised, liveSilos);
        }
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

    private static ISiloBuilder Join(this ISiloBuilder silo, ClusterSettings settings)
    {
        silo.Services.AddSingleton<PostgresMembership>().AddSingleton<IMembershipTable>(s => s.GetRequiredService<PostgresMembership>());
        silo.Services.AddSingleton<PlacementStrategy, HomePlacement>().AddPlacementDirector<HomePlacement, HomePlacement.Director>();
        silo.Services.AddHostedService<Rebalancer>().AddHostedService<MembershipLog>();
        var probe = TimeSpan.FromSeconds(settings.ProbeTimeoutSeconds);
        silo.Services.AddSingleton<IIncomingGrainCallFilter>(s => new PauseGuard(
            () => s.GetRequiredService<PostgresMembership>().IsDeadAsync(s.GetRequiredService<ILocalSiloDetails>().SiloAddress),
            1.5 * probe,
            s.GetRequiredService<TimeProvider>()));
        silo.Configure<EndpointOptions>(endpoints => SiloEndpoints.Choose(endpoints, settings));
        silo.Configure<ClusterMembershipOptions>(membership =>
        {
            // Orleans' defaults take 13 s to notice a dead silo, and 105 s to come back after all have died.
            (membership.ProbeTimeout, membership.MinProbeTimeout, membership.MaxProbeTimeout) = (probe, probe, 1.5 * probe);
            (membership.IAmAliveTablePublishTimeout, membership.TableRefreshTimeout) = (probe, probe);
        });
        return ClusterTls.Of(settings) is { } tls ? silo.UseTls(tls.Configure) : silo;
    }

    private static void Connect(this IClientBuilder client, ClusterSettings settings)
    {
        client.Services.AddSingleton<IGatewayListProvider, PostgresMembership>()
            .AddSingleton<GatewayCountChangedHandler>(s => s.GetRequiredService<ClusterLink>().OnConnectionsChanged)
            .AddSingleton<IClientConnectionRetryFilter>(s => s.GetRequiredService<ClusterLink>());
        client.Configure<GatewayOptions>(silos => silos.GatewayListRefreshPeriod = TimeSpan.FromSeconds(1));
        // A client is not told of a silo's death, so only this ends its calls to one that is frozen.
        client.Configure<ClientMessagingOptions>(messaging => (messaging.ResponseTimeout, messaging.CancelRequestOnTimeout) = (TimeSpan.FromSeconds(5), true));
        if (ClusterTls.Of(settings) is { } tls)
            client.UseTls(tls.Configure);
    }
}
