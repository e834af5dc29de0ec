using System.Runtime.CompilerServices;
using BeamCluster.Beamforming;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Orleans.Concurrency;
using Orleans.Placement;

namespace BeamCluster.Cluster;

/// <summary>
/// A gateway's way to the solver threads. It holds no state, so any key will do. Results come as streams, which Orleans polls:
/// a plain call that may take minutes could not tell a slow silo from a dead one, nor a silo learn that its caller is gone.
/// </summary>
[Alias("Batch")]
internal interface IBatchGrain : IGrainWithStringKey
{
    /// <summary>Gives one solution.</summary>
    [Alias("Solve")]
    IAsyncEnumerable<V1.Solution> SolveAsync(V1.SolveRequest request, CancellationToken cancellation);

    [Alias("RunStudy")]
    IAsyncEnumerable<V1.RunStudyResponse> RunStudyAsync(V1.RunStudyRequest request, CancellationToken cancellation);

    /// <summary>Gives one response, for a request that carries its array and weights.</summary>
    [Alias("DrawCuts")]
    IAsyncEnumerable<V1.GetPatternCutsResponse> DrawCutsAsync(V1.GetPatternCutsRequest request, CancellationToken cancellation);

    /// <summary>Gives one map.</summary>
    [Alias("DrawMap")]
    IAsyncEnumerable<V1.GetCoverageMapResponse> DrawMapAsync(V1.GetCoverageMapRequest request, CancellationToken cancellation);

    /// <summary>Gives one response.</summary>
    [Alias("GetThroughput")]
    IAsyncEnumerable<V1.GetNetworkThroughputResponse> GetThroughputAsync(CancellationToken cancellation);
}

[Reentrant]
[PreferLocalPlacement]
[GrainType("batch")]
internal sealed class BatchGrain(
    BatchSolver solver, SolverPool pool, CoverageMaps maps, NetworkWatch network, TimeProvider clock, IHostApplicationLifetime lifetime)
    : Grain, IBatchGrain
{
    private static readonly TimeSpan ProgressEvery = TimeSpan.FromMilliseconds(200);

    public IAsyncEnumerable<V1.Solution> SolveAsync(V1.SolveRequest request, CancellationToken cancellation) =>
        OneAsync(ended => solver.SolveAsync(request, ended), cancellation);

    public IAsyncEnumerable<V1.GetPatternCutsResponse> DrawCutsAsync(V1.GetPatternCutsRequest request, CancellationToken cancellation) =>
        OneAsync(ended => pool.RunBatchAsync(() => new PatternCuts(request).Draw(), ended), cancellation);

    public IAsyncEnumerable<V1.GetCoverageMapResponse> DrawMapAsync(V1.GetCoverageMapRequest request, CancellationToken cancellation) =>
        OneAsync(ended => maps.DrawAsync(request, ended), cancellation);

    public IAsyncEnumerable<V1.GetNetworkThroughputResponse> GetThroughputAsync(CancellationToken cancellation) =>
        OneAsync(ended => network.ThroughputAsync().WaitAsync(ended), cancellation);

    public async IAsyncEnumerable<V1.RunStudyResponse> RunStudyAsync(
        V1.RunStudyRequest request, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var done = 0.0;
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation, lifetime.ApplicationStopping);
        var study = Task.Run(() => solver.RunStudyAsync(request, share => done = share, ended.Token), ended.Token);
        try
        {
            while (await Task.WhenAny(study, Task.Delay(ProgressEvery, clock, CancellationToken.None)) != study)
                yield return new() { Progress = done };
            foreach (var series in await study)
                yield return new() { Series = series.ToMessage() };
        }
        finally
        {
            await ended.CancelAsync();
        }
    }

    /// <summary>Runs work off the grain's scheduler. A silo that is stopping drops it, and the gateway asks another.</summary>
    private async IAsyncEnumerable<T> OneAsync<T>(
        Func<CancellationToken, Task<T>> work, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation, lifetime.ApplicationStopping);
        T result;
        try
        {
            result = await Task.Run(() => work(ended.Token), ended.Token);
        }
        catch (InvalidInputException invalid)
        {
            // The request was checked at the gateway, so what is still invalid is the network, such as one with too many carriers.
            throw new RefusedException(StatusCode.FailedPrecondition, invalid.Message);
        }

        ended.Token.ThrowIfCancellationRequested();
        yield return result;
    }
}
