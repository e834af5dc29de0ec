using System.Numerics;
using System.Runtime.InteropServices;
using BeamCluster.Beamforming;
using Microsoft.Extensions.Logging;
using Orleans.Runtime.Services;
using Orleans.Services;

namespace BeamCluster.Cluster;

/// <summary>
/// Runs other silos' chunks on this silo's solver threads. Each call carries all that its chunk needs, so a silo that has just
/// joined can answer it. A call may wait long behind live cells, so it is the dispatcher that decides when one is overdue.
/// </summary>
[Alias("ChunkService")]
internal interface IChunkService : IGrainService
{
    [Alias("GetThreads")]
    Task<int> GetThreadsAsync();

    /// <summary>Runs a chunk of a problem whose hotspots all have a section.</summary>
    [Alias("Solve")]
    [ResponseTimeout("01:00:00")]
    Task<ChunkWinner> SolveAsync(Guid jobId, V1.SolveRequest request, int chunk, TimeSpan timeLeft, CancellationToken cancellation);

    [Alias("Study")]
    [ResponseTimeout("01:00:00")]
    Task<V1.StudySeries[]> StudyAsync(V1.RunStudyRequest request, int chunk, CancellationToken cancellation);

    /// <summary>Runs one step of a stored plan.</summary>
    [Alias("Plan")]
    [ResponseTimeout("01:00:00")]
    Task<byte[]> PlanAsync(string planId, [Immutable] byte[] step, CancellationToken cancellation);
}

/// <summary>A <see cref="Candidate"/> between silos. Orleans has no codec for complex numbers.</summary>
[GenerateSerializer]
[Immutable]
[Alias("ChunkWinner")]
internal sealed record ChunkWinner(int AntennaCount, double[] WeightParts, double[] Scores, int StopReason)
{
    public static ChunkWinner Of(Candidate best) =>
        new(best.Weights.AntennaCount, MemoryMarshal.Cast<Complex, double>(best.Weights.Values).ToArray(), best.Scores,
            (int)best.StopReason);

    public Candidate ToCandidate() =>
        new(new(AntennaCount, MemoryMarshal.Cast<double, Complex>(WeightParts)), Scores, (StopReason)StopReason);
}

/// <summary>Finds a silo's <see cref="IChunkService"/>.</summary>
internal sealed class ChunkServices(IServiceProvider services) : GrainServiceClient<IChunkService>(services)
{
    public IChunkService On(SiloAddress silo) => GetGrainService(silo);
}

internal sealed class ChunkService(GrainId id, Silo silo, ILoggerFactory logs, SolverPool pool, RecentJobs recent, PlanStore plans)
    : GrainService(id, silo, logs), IChunkService
{
    public Task<int> GetThreadsAsync() => Task.FromResult(pool.Threads);

    public Task<ChunkWinner> SolveAsync(Guid jobId, V1.SolveRequest request, int chunk, TimeSpan timeLeft, CancellationToken cancellation)
    {
        var stop = new StopSignal(timeLeft, cancellation);
        return pool.RunBatchAsync(() => ChunkWinner.Of(recent.GetOrPrepare($"solve/{jobId}", Prepare).RunChunk(chunk, stop)), cancellation);

        SolveJob Prepare()
        {
            var (problem, options) = BatchSolver.Read(request);
            return SolveJob.Prepare(problem, options, stop);
        }
    }

    public Task<V1.StudySeries[]> StudyAsync(V1.RunStudyRequest request, int chunk, CancellationToken cancellation) =>
        pool.RunBatchAsync(() => Array.ConvertAll(request.ToModel().RunChunk(chunk, cancellation), StudyMessages.ToMessage), cancellation);

    public async Task<byte[]> PlanAsync(string planId, byte[] step, CancellationToken cancellation)
    {
        var request = await recent.GetOrPrepareAsync(
            $"plan/{planId}", () => plans.ReadInputAsync(planId), PlanMessages.ToModel, cancellation);
        return await pool.RunBatchAsync(() => PlanRun.RunStep(request, step, cancellation), cancellation);
    }
}
