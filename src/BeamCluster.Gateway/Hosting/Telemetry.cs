using BeamCluster.Cluster;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace BeamCluster.Gateway;

/// <summary>Metrics and logs.</summary>
internal static class Telemetry
{
    /// <summary>Serves metrics to Prometheus, and pushes them too where OpenTelemetry's standard settings name a collector.</summary>
    public static void AddMetricsExport(this WebApplicationBuilder builder) => builder.Services.AddOpenTelemetry()
        .ConfigureResource(resource => resource.AddService("beamcluster").AddEnvironmentVariableDetector())
        .WithMetrics(metrics =>
        {
            metrics.AddMeter(WorkTally.MeterName, "System.Runtime").AddPrometheusExporter();
            if ((builder.Configuration["OTEL_EXPORTER_OTLP_METRICS_ENDPOINT"] ?? builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]) is { Length: > 0 })
                metrics.AddOtlpExporter();
        });

    /// <summary>Default levels, which the configuration's Logging section overrides.</summary>
    public static void QuietenLibraries(this ILoggingBuilder logging)
    {
        // Orleans logs its own workings under the names of our grain services too.
        foreach (var library in (string[])["Microsoft", "Orleans", "Grpc", "BeamCluster.Cluster.*Service"])
            logging.AddFilter(library, LogLevel.Warning);

        // These advise on garbage collectors, mistake the start for a stall, and repeat start-up errors that the caller gets.
        logging.AddFilter("Orleans.Runtime.Silo", LogLevel.Error).AddFilter("Orleans.Runtime.Watchdog", LogLevel.Error);
        logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);
        logging.AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.None);

        // At any other level, ASP.NET makes an activity and a logging scope for every call.
        logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);

        // While a silo fails these write a stack trace for each call, all of which are retried. MembershipLog tells the story.
        foreach (var part in (string[])["Messaging", "Runtime.CallbackData", "Runtime.GrainDirectory", "Runtime.AsyncTimer"])
            logging.AddFilter($"Orleans.{part}", LogLevel.Critical);
        logging.AddFilter("Polly", LogLevel.Critical);
        logging.AddFilter("Orleans.Runtime.MembershipService.MembershipTableManager", LogLevel.Error);
    }
}
