using System.CommandLine;
using BeamCluster.Gateway;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using static BeamCluster.Cli.SettingFlags;

namespace BeamCluster.Cli;

internal static class ServeCommand
{
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(4.5);

    public static CliCommand Create() => new CliCommand(
        "serve",
        "Runs a server until it is stopped. Each flag is also a setting: --silo-port is BeamCluster__SiloPort in the environment.",
        "serve",
        "serve --postgres \"Host=127.0.0.1;Username=beam\" --listen 127.0.0.1:5081 --silo-port 11112",
        "serve --listen 0.0.0.0:5080 --certificate server.pem --key server.key")
        .With(Value("--listen", "ADDRESS:PORT", "Where the API and the console are served. Default: 127.0.0.1:5080."))
        .With(Store())
        .With(ClusterFlags())
        .With(AccessFlags())
        .With(Value("--solver-threads", "N", "Threads that optimize beams. Default: one for each core."))
        .With(Value("--map-tiles", "URL", "Tiles under the console's maps, like https://tiles.example/{z}/{x}/{y}.png. Default: none."))
        .With(Value("--map-credit", "TEXT", "The credit that the tiles' provider asks for."))
        .With(Value("--log-format", "text|json", "Of the log, on standard error. Default: text on a terminal, JSON otherwise."))
        .Does(ServeAsync);

    private static Option[] ClusterFlags() =>
    [
        Value("--role", "all|silo|gateway", "A silo holds cells, a gateway serves the API. Default: all."),
        Value("--advertised-address", "ADDRESS", "Where other servers reach this silo. Default: 127.0.0.1."),
        Value("--silo-port", "N", "The port for other silos. Default: a free one."),
        Value("--gateway-port", "N", "The port for gateways. Default: a free one."),
        Value("--probe-timeout-seconds", "S", "A silo that leaves three probes unanswered this long is dead. Default: 1."),
        Value("--cluster-certificate", "FILE", "This server's PEM certificate for mutual TLS inside the cluster."),
        Value("--cluster-key", "FILE", "Its key."),
        Value("--cluster-ca", "FILE", "The authority whose certificates admit a server to the cluster."),
    ];

    private static Option[] AccessFlags() =>
    [
        Value("--certificate", "FILE", "The API's PEM certificate. Off loopback it is required, and so are tokens."),
        Value("--key", "FILE", "Its key."),
        Switch("--insecure", "Allow other addresses than loopback without TLS and tokens."),
        Switch("--require-tokens", "Ask for tokens even on loopback or with --insecure."),
        Values("--allowed-origins", "URL,...", "Other sites whose pages may call the API."),
        Values("--allowed-hosts", "NAME,...", "Names by which the server may be called, besides loopback's."),
        Value("--max-calls-per-second", "N", "For each token. Default: 50000."),
        Value("--max-open-calls", "N", "For each token. Default: 10000."),
    ];

    private static async Task ServeAsync(Invocation invocation)
    {
        var configuration = invocation.ReadConfiguration();
        var settings = SettingsReader.Read(configuration);
        var stop = invocation.Cancellation;
        var format = settings.LogFormat ?? (invocation.Terminal.ErrorIsInteractive ? LogFormat.Text : LogFormat.Json);

        // A silo that was declared dead, as after a long freeze, can only come back as a new one.
        while (!stop.IsCancellationRequested)
        {
            Server server;
            try
            {
                server = await Server.StartAsync(settings, builder => AddLog(builder, configuration, format), stop);
            }
            catch (Exception) when (stop.IsCancellationRequested)
            {
                return;
            }

            invocation.Terminal.Output.WriteLine($"Serving at {server.Address}");
            await server.Expelled.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            // All that was acknowledged is stored, so nothing is lost by not waiting for the end.
            var stopped = Task.Run(() => server.DisposeAsync().AsTask());
            await stopped.WaitAsync(stop.IsCancellationRequested ? TimeToStop : 4 * TimeToStop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!stopped.IsCompletedSuccessfully && !stop.IsCancellationRequested)
                throw new CommandFailedException("This silo was declared dead, and could not start afresh. Start it again.");
        }
    }

    private static void AddLog(WebApplicationBuilder builder, IConfiguration configuration, LogFormat format)
    {
        const string Time = "yyyy-MM-dd'T'HH:mm:ss.fff'Z'";
        builder.Configuration.AddConfiguration(configuration);
        builder.Logging.AddConfiguration(configuration.GetSection("Logging")).AddConsole(console =>
        {
            console.LogToStandardErrorThreshold = LogLevel.Trace;
            // A log that nobody reads must not stop the server.
            console.QueueFullMode = Microsoft.Extensions.Logging.Console.ConsoleLoggerQueueFullMode.DropWrite;
        });
        if (format == LogFormat.Json)
            builder.Logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = (Time, true));
        else
            builder.Logging.AddSimpleConsole(text => (text.TimestampFormat, text.UseUtcTimestamp, text.SingleLine) = ($"{Time} ", true, true));
    }
}
