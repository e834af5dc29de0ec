using System.CommandLine;
using BeamCluster.Beamforming;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

/// <summary>The solver's options on the command line.</summary>
internal sealed class SolverFlags
{
    private readonly Option<Method?> method = Choice.Option<Method>(
        "--method", "auto is the best and the default; the others are the paper's. mev and sdr take one beam.");
    private readonly Option<Objective?> objective = Choice.Option<Objective>(
        "--objective", "rate, the default, may leave weak users out; fair does not.");
    private readonly Option<int?> trials = ValueOption.Of<int?>(
        "--trials", "N", "Trials of posbc and sdr (default 1,000), or starts of auto.");
    private readonly Option<ulong> seed = ValueOption.Of<ulong>(
        "--seed", "N", "One seed gives one answer on processors of one kind. Default: 0.");
    private readonly Option<string> timeLimit = ValueOption.Of<string>(
        "--time-limit", "TIME", "For each problem, as in 50ms. The best weights so far are then printed.");
    private readonly Option<SdrDraw?> sdrDraw = Choice.Option<SdrDraw>("--sdr-draw", "The random vectors of sdr. Default: unit-circle.");
    private readonly Option<double?> firstStep = ValueOption.Of<double?>(
        "--gp-first-step", "X", "The first step that gp tries. Default: 1.");
    private readonly Option<double?> stepFactor = ValueOption.Of<double?>(
        "--gp-step-factor", "X", "What a refused step is multiplied by. Default: 0.5.");
    private readonly Option<double?> sigma = ValueOption.Of<double?>(
        "--gp-sigma", "X", "The share of the predicted rise that the Armijo rule demands. Default: 1e-4.");
    private readonly Option<double?> tolerance = ValueOption.Of<double?>(
        "--gp-tolerance", "X", "gp stops when the weights change by less. Default: 1e-4.");
    private readonly Option<int?> iterations = ValueOption.Of<int?>(
        "--gp-max-iterations", "N", "gp stops after this many. Default: 10,000.");

    public Option[] Options => [method, objective, trials, seed, timeLimit, sdrDraw, firstStep, stepFactor, sigma, tolerance, iterations];

    public V1.SolverOptions Read(Invocation run)
    {
        // Each of the API's enums is the model's, after an entry for "unspecified".
        var options = new V1.SolverOptions
        {
            Method = (V1.Method)(run.Get(method) + 1 ?? 0),
            Objective = (V1.Objective)(run.Get(objective) + 1 ?? 0),
            SdrDraw = (V1.SdrDraw)(run.Get(sdrDraw) + 1 ?? 0),
            Seed = run.Get(seed),
            GradientProjection = new(),
        };
        if (run.Get(trials) is { } count)
            options.Trials = count;
        if (run.Get(timeLimit) is { } text)
        {
            options.TimeLimit = Google.Protobuf.WellKnownTypes.Duration.FromTimeSpan(
                Durations.Read(text) ?? throw new InvalidInputException("--time-limit", text, Durations.Rule));
        }

        if (run.Get(firstStep) is { } step)
            options.GradientProjection.FirstStep = step;
        if (run.Get(stepFactor) is { } factor)
            options.GradientProjection.StepFactor = factor;
        if (run.Get(sigma) is { } share)
            options.GradientProjection.Sigma = share;
        if (run.Get(tolerance) is { } change)
            options.GradientProjection.Tolerance = change;
        if (run.Get(iterations) is { } most)
            options.GradientProjection.MaxIterations = most;
        return options;
    }
}
