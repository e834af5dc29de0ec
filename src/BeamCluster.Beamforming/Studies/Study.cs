using System.Diagnostics;

namespace BeamCluster.Beamforming;

/// <summary>The paper's studies.</summary>
internal enum StudyKind
{
    /// <summary>Utility against the number of trials.</summary>
    Trials,

    /// <summary>Each method's time and utility.</summary>
    Runtime,

    /// <summary>The distribution of utility, with one beam and with two.</summary>
    Cdf,

    /// <summary>Beam patterns of an 8-element row.</summary>
    Patterns,
}

/// <summary>Every case of a study on every drop, in chunks that any thread or silo may run.</summary>
internal sealed class Study
{
    public const int MaxDrops = 100_000;

    public static readonly int[] TrialCounts = [1, 10, 100, 1000, 10_000];

    // Some tens of milliseconds: long beside a remote call, and short beside a study.
    private const int DropsPerChunk = 4;

    /// <exception cref="InvalidInputException">The number of drops is out of range.</exception>
    public Study(StudyKind kind, int? drops = null, ulong seed = 0)
    {
        var rules = new InputRules();
        if (kind == StudyKind.Patterns)
            rules.Require(drops is null or 1, "drops", drops, "the patterns study has one fixed drop");
        else
            rules.Between("drops", drops ?? 1, 1, MaxDrops);
        rules.ThrowIfBroken();

        (Kind, Seed) = (kind, seed);
        Drops = drops ?? kind switch { StudyKind.Cdf => 4000, StudyKind.Patterns => 1, _ => 100 };
        Cases = kind switch
        {
            StudyKind.Trials => [.. ByTrials(4), .. ByTrials(16)],
            StudyKind.Runtime => [.. OneBeam(4), .. OneBeam(8), .. OneBeam(16)],
            StudyKind.Cdf => [.. OneBeam(8), .. TwoBeams(8)],
            _ => [.. OneBeam(4), .. TwoBeams(4)],
        };
    }

    public StudyKind Kind { get; }

    public int Drops { get; }

    public ulong Seed { get; }

    public IReadOnlyList<StudyCase> Cases { get; init; }

    public int ChunkCount => (Drops + DropsPerChunk - 1) / DropsPerChunk;

    /// <summary>Joins the results of all chunks, given in chunk order.</summary>
    public static StudySeries[] Join(IReadOnlyList<StudySeries[]> chunks) => [.. chunks[0].Select((first, index) => first with
    {
        UtilitiesBpsHz = [.. chunks.SelectMany(chunk => chunk[index].UtilitiesBpsHz)],
        Seconds = [.. chunks.SelectMany(chunk => chunk[index].Seconds)],
    })];

    /// <summary>Runs all chunks on this machine. A study of run time takes one thread, so that its timings disturb nothing.</summary>
    public StudySeries[] Run(int? threads = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        var chunks = new StudySeries[ChunkCount][];
        var done = 0;
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = threads ?? (Kind == StudyKind.Runtime ? 1 : Environment.ProcessorCount),
            CancellationToken = cancellation,
        };
        Parallel.For(0, ChunkCount, parallel, chunk =>
        {
            chunks[chunk] = RunChunk(chunk, cancellation);
            progress?.Report((double)Interlocked.Increment(ref done) / ChunkCount);
        });
        return Join(chunks);
    }

    /// <summary>One series for each case. Only the times depend on where it runs.</summary>
    public StudySeries[] RunChunk(int chunk, CancellationToken cancellation) =>
        [.. Cases.Select(
            studied => RunCase(studied, chunk * DropsPerChunk, Math.Min(DropsPerChunk, Drops - chunk * DropsPerChunk), cancellation))];

    private static StudyCase[] OneBeam(int hotspots) =>
    [
        new(StudyCase.Bound, hotspots), new("auto", hotspots), new("gp", hotspots),
        new("sdr", hotspots, Trials: SolveMethods.DefaultTrials), new("posbc", hotspots, Trials: SolveMethods.DefaultTrials),
        new("mev", hotspots), new("sbc", hotspots),
    ];

    private static IEnumerable<StudyCase> TwoBeams(int hotspots) =>
        OneBeam(hotspots).Where(studied => studied.Method is not ("sdr" or "mev")).Select(studied => studied with { Beams = 2 });

    private static StudyCase[] ByTrials(int hotspots) =>
    [
        new(StudyCase.Bound, hotspots), new("auto", hotspots), new(StudyCase.RandomPosbc, hotspots, Trials: 1),
        .. TrialCounts.Select(trials => new StudyCase("posbc", hotspots, Trials: trials)),
        .. TrialCounts.Select(trials => new StudyCase("sdr", hotspots, Trials: trials)),
        .. TrialCounts.Select(trials => new StudyCase(StudyCase.GaussianSdr, hotspots, Trials: trials)),
    ];

    private StudySeries RunCase(StudyCase studied, int firstDrop, int count, CancellationToken cancellation)
    {
        double[] utilities = new double[count], seconds = new double[count];
        BeamWeights? weights = null;
        for (var i = 0; i < count; i++)
        {
            var problem = Kind == StudyKind.Patterns
                ? PaperScenario.EightElements(studied.Beams)
                : PaperScenario.Drop(studied.Hotspots, studied.Beams, Seed, firstDrop + i);
            var seed = new SeededRandom(Seed, firstDrop + i).NextBits();

            // Any chunk may be the first in its process, and compiling the method is no part of its time.
            if (Kind == StudyKind.Runtime && i == 0)
                studied.Run(problem, seed, cancellation);

            var began = Stopwatch.GetTimestamp();
            (utilities[i], weights) = studied.Run(problem, seed, cancellation);
            seconds[i] = Stopwatch.GetElapsedTime(began).TotalSeconds;
            cancellation.ThrowIfCancellationRequested();
        }

        return new(studied, utilities, seconds, Kind == StudyKind.Patterns ? weights : null);
    }
}
