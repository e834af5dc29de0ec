using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Runs a stored plan's rounds, with each round's steps spread over the silos.</summary>
internal sealed class PlanSearch(PlanStore plans, SolverPool pool, ChunkDispatcher dispatcher)
{
    /// <summary>Goes on from the plan's checkpoint, if it has one.</summary>
    /// <param name="planId">The plan.</param>
    /// <param name="progress">Told the share that is done, from any thread.</param>
    /// <param name="saveAsync">Stores the checkpoint after a round, with the share that is then done.</param>
    /// <param name="cancellation">Ends the search.</param>
    public async Task<V1.Plan> RunAsync(
        string planId, Action<double> progress, Func<byte[], double, Task> saveAsync, CancellationToken cancellation)
    {
        var (input, checkpoint) = (await plans.ReadInputAsync(planId), await plans.ReadCheckpointAsync(planId));
        var oneThread = new ParallelOptions { MaxDegreeOfParallelism = 1, CancellationToken = cancellation };
        var request = await pool.RunBatchAsync(input.ToModel, cancellation);
        var run = await pool.RunBatchAsync(() => new PlanRun(request, oneThread, checkpoint), cancellation);
        while (run.Round < run.RoundCount)
        {
            var (steps, round) = (await pool.RunBatchAsync(run.NextSteps, cancellation), run.Round);
            var chunks = new Chunks<byte[]>(
                steps.Length,
                (step, ended) => PlanRun.RunStep(request, steps[step], ended),
                (silo, step, ended) => silo.PlanAsync(planId, steps[step], ended))
            {
                Progress = share => progress(ShareAt(round + share)),
            };
            var results = await Task.Run(() => dispatcher.RunAsync(chunks, cancellation), cancellation);
            checkpoint = await pool.RunBatchAsync(
                () =>
                {
                    run.Advance(results!);
                    return run.Checkpoint();
                },
                cancellation);
            await saveAsync(checkpoint, ShareAt(run.Round));
        }

        return await pool.RunBatchAsync(() => run.Finish().ToMessage(), cancellation);

        // Scoring the result takes about as long as a round.
        double ShareAt(double rounds) => rounds / (run.RoundCount + 1);
    }
}
