namespace BeamCluster.Cli.Tests;

/// <summary>Every fault in short, one after another. The benchmark runs each alone and for longer, and measures the times.</summary>
[Collection(nameof(FaultTests))]
[CollectionDefinition(nameof(FaultTests), DisableParallelization = true)]
public sealed class FaultTests(ITestOutputHelper output)
{
    [Fact]
    public async Task The_embedded_store_keeps_every_promise()
    {
        await using var deployment = await Deployment.EmbeddedAsync();
        await RunAsync(deployment, faults =>
            [faults.KillAllAndReturnOneAsync, faults.RefuseWritesAsync, faults.OverloadAsync, faults.RollingRestartAsync, faults.WatcherNeverReadsAsync]);
    }

    [Fact]
    public async Task A_cluster_keeps_every_promise()
    {
        await using var deployment = await Deployment.ClusterAsync(silos: 3, withGateway: true);
        deployment.History.AllowedLagSeconds = 10;
        await RunAsync(deployment, faults =>
        [
            faults.KillOneAsync, faults.StopStoreAsync, faults.RefuseWritesAsync, faults.FreezeOneAsync, faults.RollingRestartAsync,
            faults.KillOneAsync, faults.AddSilosAsync, faults.KillAllAndReturnOneAsync,
        ]);
    }

    private async Task RunAsync(Deployment deployment, Func<Scenarios, Func<Task<string>>[]> faults)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The faults are Unix signals.");
        await using var traffic = await Traffic.StartAsync(deployment, cells: 32);
        try
        {
            await traffic.AllFlowsAsync();
            foreach (var fault in faults(new(deployment, traffic, TimeSpan.FromSeconds(2))))
                output.WriteLine($"{deployment.History.Now:F1} s, {fault.Method.Name}: {await fault()}");
            await traffic.FinishAsync();

            var breaches = Promises.BrokenBy(deployment.History).ToList();
            Assert.True(breaches.Count == 0, string.Join('\n', breaches));
        }
        catch
        {
            deployment.Inspect();
            deployment.Logs.ForEach(log => output.WriteLine(string.Join('\n', log.Split('\n').Take(100).Select(line => line[..Math.Min(line.Length, 300)]))));
            throw;
        }
    }
}
