using System.IO.Pipelines;
using System.Text;

namespace BeamCluster.Cli.Tests;

[Collection<OnCliServer>]
public sealed class IngestCommandTests(CliServer fixture) : IDisposable
{
    private const string Header = "cell_id,latitude,longitude\n";

    private readonly ServerCli cli = fixture.Cli;
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_rerun_or_a_grown_log_adds_only_what_is_new()
    {
        string[] cells = [await cli.NewCellAsync(), await cli.NewCellAsync()];
        var path = folder.PathOf("log.csv");
        // The logger is in the middle of a row.
        await File.WriteAllTextAsync(path, $"{Header}{Rows(cells, 5000)}{cells[0]},0.0");
        Assert.Equal((5000, 0, 1), Counts(await cli.RunAsync("ingest", path)));
        Assert.Equal((0, 5000, 1), Counts(await cli.RunAsync("ingest", path)));

        await File.AppendAllTextAsync(path, $"03,10\n{Rows(cells, 4999)}");
        Assert.Equal((5000, 5000, 0), Counts(await cli.RunAsync("ingest", path)));
        Assert.Equal(10_000, (await cli.StatusAsync(cells[0])).AcceptedReportCount + (await cli.StatusAsync(cells[1])).AcceptedReportCount);
        Assert.Equal((10_000, 0, 0), Counts(await cli.RunAsync("ingest", path, "--replay")));
    }

    [Fact]
    public async Task Standard_input_counts_afresh_unless_it_is_named()
    {
        var log = Header + Rows([await cli.NewCellAsync()], 10);
        foreach (var (flags, expected) in new (string[], int)[] { ([], 10), ([], 10), (["--source", "feed"], 10), (["--source", "feed"], 0) })
            Assert.Equal((expected, 10 - expected, 0), Counts(await cli.WithInputAsync(log, ["ingest", "-", .. flags])));
    }

    [Fact]
    public async Task A_killed_ingest_resumes_and_counts_no_row_twice()
    {
        var id = await cli.NewCellAsync();
        await using (var first = new ChildProcess([ChildProcess.BeamCluster, .. cli.On("ingest", "-", "--source", "killed")]))
        {
            await first.Process.StandardInput.WriteAsync(Header + Rows([id], 13_000));
            await Wait.ForAsync(() => cli.StatusAsync(id), status => status.AcceptedReportCount > 0);
            await first.KillAsync();
        }

        var (accepted, duplicates, _) = Counts(await cli.WithInputAsync(Header + Rows([id], 20_000), "ingest", "-", "--source", "killed"));
        Assert.InRange(duplicates, 1, 13_000);
        Assert.Equal((20_000, 20_000), (accepted + duplicates, (await cli.StatusAsync(id)).AcceptedReportCount));
    }

    [Fact]
    public async Task A_pipe_is_sent_as_it_comes_and_outlives_a_restart()
    {
        await using var server = await TestServer.StartAsync();
        var own = new ServerCli(server.Address);
        var id = await own.NewCellAsync();
        var pipe = new Pipe(new(pauseWriterThreshold: 0));
        var ingest = Task.Run(() => CliRun.OfAsync(Commands.Create(), pipe.Reader.AsStream(), own.On("ingest", "-")));
        await pipe.Writer.WriteAsync(Encoding.UTF8.GetBytes(Header + Rows([id], 3)));
        await Wait.ForAsync(() => own.StatusAsync(id), status => status.AcceptedReportCount == 3);

        await pipe.Writer.WriteAsync(Encoding.UTF8.GetBytes(Rows([id], 30_000)));
        await server.StopAsync();
        await pipe.Writer.WriteAsync(Encoding.UTF8.GetBytes(Rows([id], 997)));
        await pipe.Writer.CompleteAsync();
        await server.RestartAsync();

        var run = await ingest.WaitAsync(Wait.Deadline);
        var (accepted, duplicates, _) = Counts(run);
        Assert.Contains("Reconnecting", run.Error);
        Assert.Equal((31_000, 31_000), (accepted + duplicates, (await own.StatusAsync(id)).AcceptedReportCount));
    }

    [Fact]
    public async Task Skipped_rows_are_counted_with_their_likely_cause()
    {
        var id = await cli.NewCellAsync();
        var now = $"{DateTime.UtcNow:s}";
        var run = await cli.WithInputAsync(
            $"cell_id,latitude,longitude,time\n{id},0.003,10,\n{id},10,0.003,\n{id},0.003,10,{now}\n{id},north,10,\nnowhere,0.003,10,\n",
            "ingest",
            "-",
            "--time-zone",
            "-09:00");
        Assert.Equal((1, 0, 4), Counts(run));
        Assert.Contains("swapped", Cause(run, "too far from the cell"));
        Assert.Contains("--time-zone", Cause(run, "in the future"));
        Assert.Contains("line 5, column \"latitude\" is north", Cause(run, "bad latitude"));
        Assert.Contains("nowhere", Cause(run, "unknown cell"));

        var noFix = await cli.WithInputAsync($"{Header}{id},0.003,10\n{id},0,0\n", "ingest", "-");
        Assert.Contains("0, 0", Cause(noFix, "too far from the cell"));
        (await cli.WithInputAsync($"{Header}{id},0,0\n", "ingest", "-")).WasRefused("Every row was skipped");

        static string? Cause(CliRun run, string reason) =>
            run.Json.GetProperty("skipped").EnumerateArray().Single(
                skip => skip.GetProperty("reason").GetString() == reason).GetProperty("likelyCause").GetString();
    }

    [Fact]
    public async Task An_old_log_played_at_speed_happens_now()
    {
        var id = await cli.NewCellAsync();
        var started = DateTime.UtcNow;
        var log = $"cell_id,lat,lon,time\n{id},0.003,10,2020-01-01T00:00:00Z\n{id},0.003,10,2020-01-01T00:05:00Z\n";
        Assert.Equal((2, 0, 0), Counts(await cli.WithInputAsync(log, "ingest", "-", "--speed", "1000")));
        Assert.True((await cli.StatusAsync(id)).NewestReportTime.ToDateTime() > started.AddSeconds(0.25));
    }

    private static string Rows(string[] cells, int count) =>
        string.Concat(Enumerable.Range(0, count).Select(row => $"{cells[row % cells.Length]},0.003,10.00{row % 10}\n"));

    private static (int Accepted, int Duplicates, int Skipped) Counts(CliRun run) =>
        (run.Json.GetProperty("acceptedCount").GetInt32(), run.Json.GetProperty("duplicateCount").GetInt32(), run.Json.GetProperty("skippedCount").GetInt32());
}
