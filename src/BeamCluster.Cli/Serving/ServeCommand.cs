using BeamCluster.Gateway;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace BeamCluster.Cli;

internal static class ServeCommand
{
    public static CliCommand Create() => new CliCommand("serve", "Runs a server until it is stopped.", "serve", "serve --listen 127.0.0.1:5081 --data cells")
        .With(SettingFlags.Value("--listen", "ADDRESS:PORT", "Where the API and the console are served. Default: 127.0.0.1:5080."))
        .With(SettingFlags.Store())
        .With(SettingFlags.Value("--solver-threads", "N", "Threads that optimize beams. Default: one for each core."))
        .Does(ServeAsync);

    private static async Task ServeAsync(Invocation invocation)
    {
        var configuration = invocation.ReadConfiguration();
        var settings = configuration.GetSection(ServerSettings.Section).Get<ServerSettings>() ?? new();
        await using var server = await Server.StartAsync(
            settings, builder => builder.Logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace), invocation.Cancellation);
        invocation.Terminal.Output.WriteLine($"Serving at {server.Address}");
        await Task.Delay(Timeout.Infinite, invocation.Cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
