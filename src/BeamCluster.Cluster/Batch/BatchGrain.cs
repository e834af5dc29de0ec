using System.Runtime.CompilerServices;
using BeamCluster.Beamforming;
using Grpc.Core;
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
internal sealed class BatchGrain(BatchSolver solver, SolverPool pool, CoverageMaps maps, NetworkWatch network, TimeProvider clock) : Grain, IBatchGrain
{
    private static readonly TimeSpan ProgressEvery = TimeSpan.FromMilliseconds(200);

    public async IAsyncEnumerable<V1.Solution> SolveAsync(V1.SolveRequest request, [EnumeratorCancellation] CancellationToken cancellation)
    {
        yield return await Task.Run(() => solver.SolveAsync(request, cancellation), cancellation);
    }

    public async IAsyncEnumerable<V1.RunStudyResponse> RunStudyAsync(V1.RunStudyRequest request, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var done = 0.0;
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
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

    public async IAsyncEnumerable<V1.GetPatternCutsResponse> DrawCutsAsync(V1.GetPatternCutsRequest request, [EnumeratorCancellation] CancellationToken cancellation)
    {
        yield return await pool.RunBatchAsync(() => new PatternCuts(request).Draw(), cancellation);
    }

    public async IAsyncEnumerable<V1.GetCoverageMapResponse> DrawMapAsync(V1.GetCoverageMapRequest request, [EnumeratorCancellation] CancellationToken cancellation)
    {
        yield return await AsRefusalAsync(() => maps.DrawAsync(request, cancellation));
    }

    public async IAsyncEnumerable<V1.GetNetworkThroughputResponse> GetThroughputAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        yield return await AsRefusalAsync(() => network.ThroughputAsync().WaitAsync(cancellation));
    }

    // The request was checked at the gateway, so what is still invalid is the network, such as one with too many carriers.
    private static async Task<T> AsRefusalAsync<T>(Func<Task<T>> work)
    {
        try
        {
            return await Task.Run(work);
        }
        catch (InvalidInputException invalid)
        {
            throw new RefusedException(StatusCode.FailedPrecondition, invalid.Message);
        }
    }
}
