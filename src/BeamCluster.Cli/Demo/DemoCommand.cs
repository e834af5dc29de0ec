using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using BeamCluster.Api;
using BeamCluster.Gateway;

namespace BeamCluster.Cli;

internal static class DemoCommand
{
    private const int UsualPort = 5080;
    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(500);

    public static CliCommand Create()
    {
        var listen = ValueOption.Of<string>(
            "--listen", "ADDRESS:PORT", $"Default: 127.0.0.1:{UsualPort}, or a free port if that is taken.");
        return new CliCommand(
            "demo",
            "Runs a real server on a simulated city until it is stopped, and prints the console's address. It keeps nothing.",
            "demo",
            "demo --listen 127.0.0.1:8080") { listen }
            .Does(run => RunAsync(run, run.Get(listen) ?? $"127.0.0.1:{(IsFree(UsualPort) ? UsualPort : 0)}"));
    }

    private static async Task RunAsync(Invocation run, string listen)
    {
        var data = Directory.CreateTempSubdirectory("beamcluster-demo-");
        try
        {
            await using var server = await Server.StartAsync(
                new ServerSettings { Listen = listen, Data = data.FullName }, cancellation: run.Cancellation);
            using var client = new BeamClusterClient(server.Address);
            var city = new DemoCity();
            await client.Cells.BatchUpdateCellsAsync(new() { Cells = { city.Cells } }, cancellationToken: run.Cancellation);

            var announced = false;
            await foreach (var _ in client.StreamReportsAsync(LiveAsync(city, TimeProvider.System, run.Cancellation), run.Cancellation))
            {
                if (!announced)
                    Announce(run, server.Address, city);
                announced = true;
            }
        }
        catch (Exception) when (run.Cancellation.IsCancellationRequested)
        {
            // Being stopped is how the demo ends.
        }
        finally
        {
            data.Delete(recursive: true);
        }
    }

    private static void Announce(Invocation run, Uri address, DemoCity city)
    {
        run.Terminal.Output.WriteLine($"Console: {address}");
        var server = address.Port == UsualPort ? "" : $" --server {address.GetLeftPart(UriPartial.Authority)}";
        run.Note($"""

            {city.PhoneCount:N0} simulated phones drift through {city.Cells.Count} cells, and the beams follow them.
            Open the console in a browser, or try these in another terminal:

              beamcluster cells list --status{server}
              beamcluster cells show {city.Cells[0].CellId}{server}
              beamcluster weights watch {city.Cells[0].CellId}{server}

            Ctrl+C stops the demo.
            """);
    }

    private static async IAsyncEnumerable<V1.ReportBatch> LiveAsync(
        DemoCity city, TimeProvider clock, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(ReportInterval, clock);
        var start = clock.GetTimestamp();
        do
            yield return city.ReportsAt(clock.GetElapsedTime(start));
        while (await timer.WaitForNextTickAsync(cancellation));
    }

    private static bool IsFree(int port)
    {
        using var probe = new TcpListener(IPAddress.Loopback, port);
        try
        {
            probe.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
