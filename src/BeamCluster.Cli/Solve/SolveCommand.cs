using System.CommandLine;
using System.Threading.Channels;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.Formats;
using Google.Protobuf;
using Grpc.Core;

namespace BeamCluster.Cli;

internal sealed class SolveCommand
{
    // Enough to keep a few silos busy with small problems.
    private const int MostUnderWay = 16;

    private readonly Argument<string> file = InputFiles.Argument("Problem messages as JSON: one object, or one on each line.");
    private readonly Option<bool> bound = new("--bound")
    {
        Description = "Also print an upper bound on the utility that any weights can reach.",
    };
    private readonly Option<int?> threads = new("--threads")
    {
        Description = "The most threads for one problem. Default: every core, where that gains.",
        HelpName = "N",
    };
    private readonly SolverFlags solver = new();

    public static CliCommand Create()
    {
        var command = new SolveCommand();
        return new CliCommand(
            "solve",
            "Finds weights for single-cell problems, and prints a line for each. " +
            "A bad problem is reported, and the others are still solved.",
            "solve examples/problem.json",
            "solve problems.jsonl --method posbc --trials 10000 --bound",
            "solve - --objective fair --time-limit 50ms < problems.jsonl") { command.file, command.bound, command.threads }
            .With(command.solver.Options)
            .With(Output.FormatOption())
            .With(Connection.OptionalServer())
            .Does(command.RunAsync);
    }

    private async Task RunAsync(Invocation run)
    {
        var options = solver.Read(run);
        // A bad option is told once, and not for every problem.
        options.ToModel(beamCount: 1);
        if (run.Get(threads) is < 1 || (run.Has(threads) && run.NamesServer()))
            throw new UsageException($"--threads is {run.Get(threads)}, but must be at least 1, and cannot be given with --server.");

        using var input = run.OpenInput(run.Get(file));
        var problems = JsonMessages.Read<V1.Problem>(input, JsonParser.Default);
        var printer = new SolutionPrinter(run, run.Get(bound));
        if (run.NamesServer())
            await SolveOnServerAsync(run, problems, options, printer);
        else
            SolveHere(run, problems, options, printer);
        printer.Finish(input.Name);
    }

    private void SolveHere(Invocation run, IEnumerable<JsonMessage<V1.Problem>> problems, V1.SolverOptions stated, SolutionPrinter printer)
    {
        var rehearsed = false;
        foreach (var record in problems)
        {
            try
            {
                var message = record.Parse();
                var problem = message.ToModel();
                var options = stated.ToModel(problem.BeamCount) with { Threads = run.Get(threads) };
                if (!rehearsed)
                    Rehearse(problem, options);
                rehearsed = true;
                var solution = Solver.Solve(problem, options, run.Cancellation).ToMessage(message.Id, problem, options.Method);
                printer.Print(run.Get(bound) ? solution.WithBound(problem, options, run.Cancellation) : solution);
            }
            catch (InvalidInputException refusal)
            {
                printer.Refuse(record.Place, refusal.Message);
            }

            run.Cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>
    /// Has the runtime compile the solver, on a few of the problem's hotspots. That takes a hundred times longer than a small
    /// solve, and would otherwise use up the first problem's time limit and swamp its solveSeconds.
    /// </summary>
    private static void Rehearse(Problem problem, SolverOptions options)
    {
        ProblemRules.Check(problem, options);
        if (options.Method == Method.Auto)
        {
            Solver.Solve(
                problem with { Hotspots = problem.Hotspots.Take(16).ToArray() },
                options with { Trials = 3, MaxIterations = 12, TimeLimit = null, Threads = 1 });
        }
    }

    private async Task SolveOnServerAsync(
        Invocation run, IEnumerable<JsonMessage<V1.Problem>> problems, V1.SolverOptions options, SolutionPrinter printer)
    {
        using var client = run.Connect();
        var underWay = Channel.CreateBounded<(string Place, Task<V1.SolveResponse> Answer)>(MostUnderWay);
        var asking = Task.Run(async () =>
        {
            try
            {
                foreach (var record in problems)
                    await underWay.Writer.WriteAsync((record.Place, AskAsync(record)), run.Cancellation);
            }
            finally
            {
                underWay.Writer.Complete();
            }
        });

        await foreach (var (place, answer) in underWay.Reader.ReadAllAsync(run.Cancellation))
        {
            try
            {
                printer.Print((await answer).Solution);
            }
            catch (Exception refusal) when (refusal is InvalidInputException or RpcException { StatusCode: StatusCode.InvalidArgument })
            {
                printer.Refuse(place, (refusal as RpcException)?.Status.Detail ?? refusal.Message);
            }
        }

        await asking;

        async Task<V1.SolveResponse> AskAsync(JsonMessage<V1.Problem> record) =>
            await client.Planning.SolveAsync(
                new() { Problem = record.Parse(), Options = options, IncludeBound = run.Get(bound) }, cancellationToken: run.Cancellation);
    }
}
