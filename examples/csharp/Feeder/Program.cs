// Reports a simulated crowd that walks east, 300 m north of the masts in examples/sites.csv.
// Usage: Feeder [SERVER]
using BeamCluster.Api;
using BeamCluster.V1;

using var client = new BeamClusterClient(
    new Uri(args.FirstOrDefault() ?? "http://127.0.0.1:5080"), new() { Token = Environment.GetEnvironmentVariable("BEAMCLUSTER_TOKEN") });

// The client numbers the batches, and after a lost connection sends again what was not acknowledged.
await foreach (var acknowledgement in client.StreamReportsAsync(WalkAsync()))
{
    Console.WriteLine($"stored up to batch {acknowledgement.Sequence}: {acknowledgement.AcceptedCount} reports");
    foreach (var skip in acknowledgement.Skipped)
        Console.WriteLine($"skipped {skip.Count}: {skip.LikelyCause}");
}

static async IAsyncEnumerable<ReportBatch> WalkAsync()
{
    for (var step = 0; step < 10; step++)
    {
        var batch = new ReportBatch();
        for (var phone = 0; phone < 60; phone++)
            batch.Reports.Add(new Report { UeId = $"phone-{phone}", Latitude = 48.8627 + phone * 2e-6, Longitude = 2.338 + step * 0.0004 });
        yield return batch;
        await Task.Delay(200);
    }
}
