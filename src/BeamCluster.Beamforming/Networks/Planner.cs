namespace BeamCluster.Beamforming;

/// <summary>
/// Plans a network in this process. <see cref="PlanRun"/> does the same a round at a time, for callers that spread the steps.
/// </summary>
internal static class Planner
{
    /// <param name="request">The network.</param>
    /// <param name="progress">Told the share that is done, after each step.</param>
    /// <param name="threads">The most threads to use. Null uses every core.</param>
    /// <param name="cancellation">Ends the plan with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The request breaks a rule.</exception>
    public static NetworkPlan Plan(
        PlanRequest request, Action<double>? progress = null, int? threads = null, CancellationToken cancellation = default)
    {
        var work = new ParallelOptions { MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount, CancellationToken = cancellation };
        var run = new PlanRun(request, work);
        while (run.Round < run.RoundCount)
        {
            var steps = run.NextSteps();
            var results = new byte[steps.Length][];
            var done = 0;
            Parallel.For(0, steps.Length, work, step =>
            {
                results[step] = PlanRun.RunStep(request, steps[step], cancellation);
                lock (results)
                    progress?.Invoke((run.Round + (double)++done / steps.Length) / (run.RoundCount + 1));
            });
            run.Advance(results);
        }

        var plan = run.Finish();
        progress?.Invoke(1);
        return plan;
    }
}
