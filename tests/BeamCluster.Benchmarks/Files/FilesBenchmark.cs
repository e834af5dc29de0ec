using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using BeamCluster.Formats;
using BeamCluster.Testing;

namespace BeamCluster.Benchmarks;

/// <summary>The command's start-up time, and the speed and memory of a long location log.</summary>
internal static class FilesBenchmark
{
    private const int CellCount = 100;

    public static Command Create()
    {
        var rows = new Option<int>("--rows") { Description = "Rows in the log.", DefaultValueFactory = _ => 10_000_000 };
        var command = new Command("files", "Start-up of solve, and reading and ingesting a long location log.") { rows };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(rows)));
        return command;
    }

    private static async Task RunAsync(int rows)
    {
        Console.WriteLine("From start to exit, the median of 7:");
        await TimeStartAsync("--version");
        await TimeStartAsync("solve", Repository.PathOf("examples/problem.json"));

        using var folder = new TempFolder();
        var (shorter, log) = (WriteLog(folder.PathOf("short.csv"), rows / 10), WriteLog(folder.PathOf("long.csv"), rows));
        Console.WriteLine($"A log of {rows:N0} rows and {new FileInfo(log).Length / 1e6:F0} MB, on one thread:");
        TimeReading(
            "string.Split and Parse, with no checks",
            rows,
            () => File.ReadLines(log).Skip(1).Select(ReadPlainly).Count(report => report.HasLatitude));
        TimeReading("the table reader", rows, () =>
        {
            using var file = InputFile.Open(log);
            using var reader = new LocationLog(file, new());
            var count = 0;
            while (reader.Next() is not null)
                count++;
            return count;
        });

        await using var server = await ServerProcess.StartAsync();
        var cells = Enumerable.Range(0, CellCount).Select(
            cell => new V1.Cell { CellId = $"c{cell}", Latitude = 45, Longitude = 5 + 0.01 * cell, AzimuthDeg = 0 });
        await new V1.CellService.CellServiceClient(server.Channel).BatchUpdateCellsAsync(new() { Cells = { cells } });
        Console.WriteLine($"ingest into {CellCount} cells of a server on this machine:");
        await TimeIngestAsync(shorter, rows / 10, server.Address);
        await TimeIngestAsync(log, rows, server.Address);
    }

    private static async Task TimeStartAsync(params string[] arguments)
    {
        List<double> seconds = [];
        while (seconds.Count < 7)
        {
            var clock = Stopwatch.StartNew();
            var (status, _, errors) = await ChildProcess.RunAsync([ChildProcess.BeamCluster, .. arguments]);
            seconds.Add(status == 0 ? clock.Elapsed.TotalSeconds : throw new InvalidOperationException(errors));
        }

        Console.WriteLine($"  {arguments[0],-40} {seconds.Order().ElementAt(3):F2} s");
    }

    private static string WriteLog(string path, int rows)
    {
        var random = new Random(rows);
        using var writer = new StreamWriter(path);
        writer.WriteLine("time,cell_id,ue_id,latitude,longitude");
        for (var row = 0; row < rows; row++)
        {
            var (cell, ue) = (random.Next(CellCount), random.Next(200));
            var (latitude, longitude) =
                (45.002 + 0.001 * (ue % 3) + 2e-4 * random.NextDouble(), 5 + 0.01 * cell + 0.002 * (ue % 5 - 2) + 2e-4 * random.NextDouble());
            writer.WriteLine($"{new DateTime(2025, 6, 1).AddSeconds(row / 1000):s}Z,c{cell},ue-{cell}-{ue},{latitude:F6},{longitude:F6}");
        }

        return path;
    }

    private static V1.Report ReadPlainly(string line)
    {
        var fields = line.Split(',');
        return new()
        {
            Time = Google.Protobuf.WellKnownTypes.Timestamp.FromDateTime(
                DateTime.Parse(fields[0], CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind)),
            CellId = fields[1],
            UeId = fields[2],
            Latitude = double.Parse(fields[3], CultureInfo.InvariantCulture),
            Longitude = double.Parse(fields[4], CultureInfo.InvariantCulture),
        };
    }

    private static void TimeReading(string label, int rows, Func<int> read)
    {
        var clock = Stopwatch.StartNew();
        if (read() != rows)
            throw new InvalidOperationException($"Rows were lost by {label}.");
        Console.WriteLine($"  {label,-40} {rows / clock.Elapsed.TotalSeconds:N0} rows/s");
    }

    private static async Task TimeIngestAsync(string path, int rows, Uri server)
    {
        var clock = Stopwatch.StartNew();
        await using var ingest = new ChildProcess([ChildProcess.BeamCluster, "ingest", path, "--server", server.ToString()]);
        var ended = ingest.Process.WaitForExitAsync();
        long peakBytes = 0;
        while (await Task.WhenAny(ended, Task.Delay(100)) != ended)
            peakBytes = Math.Max(peakBytes, PeakBytes(ingest.Process));

        if (ingest.Process.ExitCode != 0 || JsonElement.Parse(ingest.Output).GetProperty("acceptedCount").GetInt32() != rows)
            throw new InvalidOperationException(ingest.Output + ingest.Errors);
        Console.WriteLine(
            $"  {rows,11:N0} rows {clock.Elapsed.TotalSeconds,6:F1} s {rows / clock.Elapsed.TotalSeconds,10:N0} rows/s, " +
            $"with at most {peakBytes / 1e6:F0} MB in the command");
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It ended between two looks.
            return 0;
        }
    }
}
