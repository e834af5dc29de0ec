using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// Successive halving over starts. The objective has many summits, and a few iterations tell fairly well which starts lead
/// to high ones, so each round drops the losers and gives the rest more iterations. The result does not depend on the threads.
/// </summary>
internal sealed class Race(Links links, RacePlan plan, int threads, StopSignal stop) : IDisposable
{
    // Multiply-adds per iteration from which a second thread gains more than its own copy of the matrices costs.
    private const long LeastParallelWork = 20_000;

    // From here, a lone runner gains by sharing each of its products.
    private const long LeastSharedWork = 1_000_000;

    // Links times antennas, over all threads' copies: about 2 GB.
    private const long MostEntries = 80_000_000;

    private readonly Climber main = new(links, plan, stop);
    private ConcurrentBag<Climber>? idle;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Complex[] Weights, Summit Summit) Run(ulong seed, int firstStart, int starts, BeamWeights? earlier)
    {
        var runners = new Runner[starts + (earlier is null ? 0 : 1)];
        if (earlier is not null)
            runners[0] = new(links, new(seed, -2)) { Earlier = earlier };
        for (var i = 0; i < starts; i++)
            runners[^(starts - i)] = new(links, new(seed, firstStart + i)) { IsSlanted = i % 2 == 1 };

        var finalists = runners.Length > 8 ? plan.Finalists : 1;
        var count = runners.Length;
        for (var iterations = plan.FirstIterations; count > finalists && stop.Reason is null; iterations *= 2)
        {
            Round(runners, count, iterations);
            count = Math.Max((int)(count * plan.SurvivingShare), finalists);
        }

        Round(runners, stop.Reason is null ? count : 1, iterations: null);
        var summit = main.Perfect(runners[0], earlier);
        return (runners[0].Weights, summit with { StopReason = stop.Reason ?? summit.StopReason });
    }

    public double Preview()
    {
        var runner = new Runner(links, new(0, 0));
        main.Advance(runner, 2 * plan.FirstIterations);
        return runner.Summit.Value;
    }

    public void Dispose()
    {
        main.Dispose();
        foreach (var climber in idle ?? Enumerable.Empty<Climber>())
            climber.Dispose();
    }

    /// <summary>Advances the leading runners, to the top where no iterations are given, and puts them in order again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Round(Runner[] runners, int count, int? iterations)
    {
        var entries = (long)links.Points.Length * links.Array.Count;
        main.Threads = count == 1 && entries * links.Columns >= LeastSharedWork ? threads : 1;
        if (threads > 1 && count > 1 && entries * links.Columns >= LeastParallelWork)
        {
            RoundInParallel(runners, count, iterations, (int)Math.Clamp(MostEntries / entries, 1, threads));
        }
        else
        {
            for (var i = 0; i < count && (i == 0 || stop.Reason is null); i++)
                Step(main, runners[i], iterations);
        }

        // Insertion sort: the list is short, and ties must keep their order.
        for (var i = 1; i < count; i++)
        {
            for (var j = i; j > 0 && runners[j].Summit.Value > runners[j - 1].Summit.Value; j--)
                (runners[j], runners[j - 1]) = (runners[j - 1], runners[j]);
        }
    }

    private void RoundInParallel(Runner[] runners, int count, int? iterations, int workers)
    {
        var climbers = idle ??= [main];
        Parallel.ForEach(Partitioner.Create(0, count, 1), new ParallelOptions { MaxDegreeOfParallelism = workers }, range =>
        {
            if (range.Item1 > 0 && stop.Reason is not null)
                return;
            var climber = climbers.TryTake(out var free) ? free : new(links, plan, stop);
            Step(climber, runners[range.Item1], iterations);
            climbers.Add(climber);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(Climber climber, Runner runner, int? iterations)
    {
        if (iterations is { } some)
            climber.Advance(runner, some);
        else
            climber.Finish(runner);
    }
}
