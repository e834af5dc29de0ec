using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Runs solves and studies on the cluster's solver threads, with the answers that one process gives.</summary>
internal sealed class BatchSolver(SolverPool pool, ChunkDispatcher dispatcher)
{
    public static readonly TimeSpan LongestSolve = TimeSpan.FromMinutes(10);

    /// <summary>The problem, and the options as a server runs them.</summary>
    /// <exception cref="InvalidInputException">The request breaks a rule.</exception>
    public static (Problem Problem, SolverOptions Options) Read(V1.SolveRequest request)
    {
        var rules = new InputRules();
        var problem = rules.Within("problem").Collect(() => (request.Problem ?? new()).ToModel());
        rules.ThrowIfBroken();
        var options = rules.Within("options").Collect(() => request.Options.ToModel(problem!.BeamCount));
        rules.Require(
            !(options?.TimeLimit > LongestSolve), "options.time_limit", options?.TimeLimit, "must be at most 10 minutes on a server");
        rules.ThrowIfBroken();
        return (problem!, options! with { Threads = 1, TimeLimit = options.TimeLimit ?? LongestSolve });
    }

    public async Task<V1.Solution> SolveAsync(V1.SolveRequest request, CancellationToken cancellation)
    {
        var (problem, options) = Read(request);

        // The clock starts with the work, as it does in a process of one's own. A solve of one chunk takes a single turn.
        var (stop, job, solution) = await pool.RunBatchAsync(
            () =>
            {
                var stop = new StopSignal(options.TimeLimit, cancellation);
                var job = SolveJob.Prepare(problem, options, stop);
                return (stop, job, job.ChunkCount == 1 ? job.Finish(job.RunChunks(stop), stop) : null);
            },
            cancellation);
        if (solution is null)
        {
            var (jobId, sectioned) = (Guid.NewGuid(), WithSections(request, job.Problem));
            var chunks = new Chunks<Candidate>(
                job.ChunkCount,
                (chunk, _) => job.RunChunk(chunk, stop),
                async (silo, chunk, ended) =>
                    (await silo.SolveAsync(jobId, sectioned, chunk, options.TimeLimit!.Value - stop.Elapsed, ended)).ToCandidate())
            {
                OutOfTime = () => stop.Reason is not null,
            };
            var winners = await dispatcher.RunAsync(chunks, cancellation);
            solution = await pool.RunBatchAsync(() => job.Finish([.. winners.OfType<Candidate>()], stop), cancellation);
        }

        var message = solution.ToMessage(request.Problem.Id, problem, options.Method);
        return request.IncludeBound
            ? await pool.RunBatchAsync(() => message.WithBound(problem, options, cancellation), cancellation)
            : message;
    }

    public async Task<StudySeries[]> RunStudyAsync(V1.RunStudyRequest request, Action<double> progress, CancellationToken cancellation)
    {
        var study = request.ToModel();
        var chunks = new Chunks<StudySeries[]>(
            study.ChunkCount,
            study.RunChunk,
            async (silo, chunk, ended) => Array.ConvertAll(await silo.StudyAsync(request, chunk, ended), StudyMessages.ToModel))
        {
            Progress = progress,
        };
        return Study.Join((await dispatcher.RunAsync(chunks, cancellation))!);
    }

    private static V1.SolveRequest WithSections(V1.SolveRequest request, Problem sectioned)
    {
        var copy = request.Clone();
        for (var i = 0; i < sectioned.Hotspots.Count; i++)
            copy.Problem.Hotspots[i].Section = sectioned.Hotspots[i].Section.GetValueOrDefault();
        return copy;
    }
}
