using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Problems, options and solutions to and from the API's messages.</summary>
internal static class ProblemMessages
{
    /// <exception cref="InvalidInputException">The problem breaks a rule.</exception>
    public static Problem ToModel(this V1.Problem message)
    {
        var rules = new InputRules();
        var frequencyMhz = message.HasFrequencyMhz ? message.FrequencyMhz : CellSite.DefaultFrequencyMhz;
        var array = rules.Collect(() => message.Array.ToModel(frequencyMhz, ElementPattern.Isotropic));
        var hardware = rules.Collect(() => message.Hardware.ToModel());
        rules.ThrowIfBroken();

        var problem = new Problem(array!, message.HasBeamCount ? message.BeamCount : 1, [.. message.Hotspots.Select(ToModel)])
        {
            Hardware = hardware!,
            Background = message.Background is { } background ? ToModel(background) : null,
            QuietDirections = [.. message.QuietDirections.Select(ToModel)],
        };
        ProblemRules.Check(problem, new SolverOptions());
        return problem;
    }

    /// <summary>Options for a problem with so many beams.</summary>
    /// <exception cref="InvalidInputException">The options break a rule.</exception>
    public static SolverOptions ToModel(this V1.SolverOptions? message, int beamCount, Objective defaultObjective = Objective.Rate)
    {
        message ??= new();
        var rules = new InputRules();
        rules.Require(Enum.IsDefined(message.Method), "method", message.Method, "must be auto, sbc, posbc, mev, sdr or gp");
        rules.Require(Enum.IsDefined(message.Objective), "objective", message.Objective, "must be rate or fair");
        rules.Require(Enum.IsDefined(message.SdrDraw), "sdr_draw", message.SdrDraw, "must be unit circle or Gaussian");
        var timeLimit = rules.Duration("time_limit", message.TimeLimit, TimeSpan.Zero, TimeSpan.FromDays(30));
        rules.ThrowIfBroken();

        // Each of the API's enums is the model's, after an entry for "unspecified".
        var options = new SolverOptions
        {
            Method = message.Method == V1.Method.Unspecified ? Method.Auto : (Method)(message.Method - 1),
            Objective = message.Objective == V1.Objective.Unspecified ? defaultObjective : (Objective)(message.Objective - 1),
            SdrDraw = message.SdrDraw == V1.SdrDraw.Unspecified ? SdrDraw.UnitCircle : (SdrDraw)(message.SdrDraw - 1),
            Trials = message.HasTrials ? message.Trials : null,
            Seed = message.Seed,
            TimeLimit = timeLimit,
            GradientProjection = ToModel(message.GradientProjection ?? new()),
        };
        ProblemRules.CheckOptions(rules, options, beamCount);
        rules.ThrowIfBroken();
        return options;
    }

    /// <summary>The solution of a problem, without a bound.</summary>
    public static V1.Solution ToMessage(this Solution solution, string id, Problem problem, Method method)
    {
        var ranges = Sections.AzimuthRanges(solution.Sectioned(problem), problem.Background?.WidthDeg ?? new Sector().WidthDeg);
        return new()
        {
            Id = id,
            Method = (V1.Method)(method + 1),
            Beams = { solution.Weights.ToMessages(problem.Hardware, ranges) },
            UtilityBpsHz = solution.Evaluation.UtilityBpsHz,
            FairUserBpsHz = solution.Evaluation.FairUserBpsHz,
            SolveSeconds = solution.Elapsed.TotalSeconds,
            StopReason = (V1.StopReason)(solution.StopReason + 1),
            Sections = { solution.Sections },
            RatesBpsHz = { solution.Evaluation.RatesBpsHz },
            QuietResults = { solution.Evaluation.QuietResults.Select(ToMessage) },
        };
    }

    /// <summary>The problem with the sections that the solution chose.</summary>
    public static Problem Sectioned(this Solution solution, Problem problem) =>
        problem with { Hotspots = [.. problem.Hotspots.Select((hotspot, i) => hotspot with { Section = solution.Sections[i] })] };

    public static Hotspot ToModel(this V1.Hotspot message) =>
        new(new(message.AzimuthDeg, message.ElevationDeg), message.SnrDb, message.Users)
        {
            Section = message.HasSection ? message.Section : null,
            AzimuthSpreadDeg = message.AzimuthSpreadDeg,
            ElevationSpreadDeg = message.ElevationSpreadDeg,
        };

    public static V1.Hotspot ToMessage(this Hotspot hotspot)
    {
        var message = new V1.Hotspot
        {
            AzimuthDeg = hotspot.Direction.AzimuthDeg,
            ElevationDeg = hotspot.Direction.ElevationDeg,
            SnrDb = hotspot.SnrDb,
            Users = hotspot.Users,
            AzimuthSpreadDeg = hotspot.AzimuthSpreadDeg,
            ElevationSpreadDeg = hotspot.ElevationSpreadDeg,
        };
        if (hotspot.Section is { } section)
            message.Section = section;
        return message;
    }

    public static QuietDirection ToModel(this V1.QuietDirection message) =>
        new(new(message.AzimuthDeg, message.ElevationDeg), message.MaxGainDb);

    public static V1.QuietResult ToMessage(this QuietResult result) => new()
    {
        Direction = new()
        {
            AzimuthDeg = result.Asked.Direction.AzimuthDeg,
            ElevationDeg = result.Asked.Direction.ElevationDeg,
            MaxGainDb = result.Asked.MaxGainDb,
        },
        GainDb = result.GainDb,
        Met = result.Met,
    };

    private static Background ToModel(V1.Background message)
    {
        var background = new Background(message.Share)
        {
            ElevationDeg = message.HasElevationDeg ? message.ElevationDeg : null,
            SnrDb = message.HasSnrDb ? message.SnrDb : null,
        };
        return message.HasWidthDeg ? background with { WidthDeg = message.WidthDeg } : background;
    }

    private static GradientProjectionOptions ToModel(V1.GradientProjectionOptions message)
    {
        var usual = new GradientProjectionOptions();
        return new()
        {
            FirstStep = message.HasFirstStep ? message.FirstStep : usual.FirstStep,
            StepFactor = message.HasStepFactor ? message.StepFactor : usual.StepFactor,
            Sigma = message.HasSigma ? message.Sigma : usual.Sigma,
            Tolerance = message.HasTolerance ? message.Tolerance : usual.Tolerance,
            MaxIterations = message.HasMaxIterations ? message.MaxIterations : usual.MaxIterations,
        };
    }
}
