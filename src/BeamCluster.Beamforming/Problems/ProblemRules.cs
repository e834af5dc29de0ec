using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>What a problem and its options must satisfy. Fields are named as the API spells them.</summary>
internal static class ProblemRules
{
    public static void Check(Problem problem, SolverOptions options)
    {
        var rules = new InputRules();
        CheckProblem(rules, problem);
        CheckOptions(rules, options, problem.BeamCount);
        if (options.WarmStart is { } warm)
            CheckShape(rules, "warm_start", warm, problem);
        rules.ThrowIfBroken();
    }

    public static void Check(Problem problem, BeamWeights weights)
    {
        var rules = new InputRules();
        CheckProblem(rules, problem);
        CheckShape(rules, "weights", weights, problem);
        rules.ThrowIfBroken();
    }

    public static void CheckOptions(InputRules rules, SolverOptions options, int beamCount)
    {
        rules.Require(Enum.IsDefined(options.Method), "method", options.Method, "must be auto, sbc, posbc, mev, sdr or gp");
        rules.Require(Enum.IsDefined(options.Objective), "objective", options.Objective, "must be rate or fair");
        rules.Require(Enum.IsDefined(options.SdrDraw), "sdr_draw", options.SdrDraw, "must be unit circle or Gaussian");
        if (options.Method is Method.Mev or Method.Sdr && beamCount != 1)
        {
            var rule = $"that method makes one beam, not {beamCount}: use auto, gp, sbc or posbc, or ask for one beam";
            rules.Require(false, "method", options.Method == Method.Mev ? "mev" : "sdr", rule);
        }

        if (options.Trials is { } trials)
            rules.Between("trials", trials, options is { Method: Method.Auto, WarmStart: not null } ? 0 : 1, Limits.MaxTrials);
        if (options.Threads is { } threads)
            rules.Between("threads", threads, 1, 4096);
        rules.Require(options.TimeLimit is not { Ticks: < 0 }, "time_limit", options.TimeLimit, "must not be negative");

        var gp = options.GradientProjection;
        var gpRules = rules.Within("gradient_projection");
        gpRules.Positive("first_step", gp.FirstStep, 1e12);
        gpRules.Require(gp.StepFactor is > 0 and < 1, "step_factor", gp.StepFactor, "must be above 0 and under 1");
        gpRules.Require(gp.Sigma is > 0 and < 1, "sigma", gp.Sigma, "must be above 0 and under 1");
        gpRules.Between("tolerance", gp.Tolerance, 0, 10);
        gpRules.Between("max_iterations", gp.MaxIterations, 1, Limits.MaxTrials);
    }

    public static void CheckHardware(InputRules rules, Hardware hardware, int antennaCount, int beamCount)
    {
        if (hardware.PhaseBits is { } bits)
            rules.Between("phase_bits", bits, 1, Limits.MaxPhaseBits);
        if (hardware.GainStepDb is { } step)
            rules.Between("gain_step_db", step, 0.01, 60);
        if (hardware.GainRangeDb is { } range)
        {
            rules.Between("gain_range_db", range, 0, 200);
            var reach = hardware.GainStepDb is { } size ? Math.Floor(range / size + 1e-9) * size : range;
            var needed = 10 * Math.Log10(beamCount);
            if (reach < needed - 1e-9)
            {
                var least = InputRules.Describe(Math.Round(needed, 2));
                rules.Require(false, "gain_range_db", range, $"{beamCount} beams need {least} dB of attenuation to stay within the power limit");
            }
        }

        if (hardware.PhaseOnly && (hardware.GainStepDb ?? hardware.GainRangeDb) is not null)
            rules.Require(false, "phase_only", "true", "a phase-only array has no gain_step_db or gain_range_db");

        for (var i = 0; i < hardware.FailedElements.Count; i++)
            rules.Within("failed_elements", i).Between("", hardware.FailedElements[i], 0, antennaCount - 1);

        if (hardware.Calibration.Count != 0 && hardware.Calibration.Count != antennaCount)
            rules.Require(false, "calibration", $"{hardware.Calibration.Count} entries", $"must have one for each of the {antennaCount} antennas");
        for (var m = 0; m < hardware.Calibration.Count; m++)
            rules.Within("calibration", m).Between("gain_db", Math.Round(20 * Math.Log10(hardware.Calibration[m].Magnitude), 9), -100, 20);
    }

    public static void CheckQuietDirections(InputRules rules, IReadOnlyList<QuietDirection> directions)
    {
        if (directions.Count > Limits.MaxQuietDirections)
            rules.Require(false, "quiet_directions", $"{directions.Count} entries", $"must have at most {Limits.MaxQuietDirections}");
        for (var i = 0; i < directions.Count; i++)
        {
            var quiet = rules.Within("quiet_directions", i);
            CheckDirection(quiet, directions[i].Direction);
            quiet.Between("max_gain_db", directions[i].MaxGainDb, -100, 100);
        }
    }

    private static void CheckProblem(InputRules rules, Problem problem)
    {
        rules.Between("beam_count", problem.BeamCount, 1, Limits.MaxBeams);
        if (problem.Hotspots.Count is (0 or > Limits.MaxHotspots) and var count)
            rules.Require(false, "hotspots", count == 0 ? "" : $"{count} entries", $"must have 1 to {Limits.MaxHotspots} entries");
        for (var i = 0; i < problem.Hotspots.Count; i++)
            CheckHotspot(rules.Within("hotspots", i), problem.Hotspots[i], problem.BeamCount);

        CheckHardware(rules.Within("hardware"), problem.Hardware, problem.Array.Count, problem.BeamCount);
        CheckQuietDirections(rules, problem.QuietDirections);
        if (problem.Background is { } background)
        {
            var within = rules.Within("background");
            within.Require(background.Share is >= 0 and < 1, "share", background.Share, "must be from 0 to under 1");
            within.Positive("width_deg", background.WidthDeg, 360);
            within.Between("elevation_deg", background.ElevationDeg ?? 0, -90, 90);
            within.Between("snr_db", background.SnrDb ?? 0, Limits.MinSnrDb, Limits.MaxSnrDb);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CheckHotspot(InputRules rules, Hotspot hotspot, int beamCount)
    {
        CheckDirection(rules, hotspot.Direction);
        rules.Between("snr_db", hotspot.SnrDb, Limits.MinSnrDb, Limits.MaxSnrDb);
        rules.Positive("users", hotspot.Users, Limits.MaxUsers);
        rules.Between("azimuth_spread_deg", hotspot.AzimuthSpreadDeg, 0, Limits.MaxSpreadDeg);
        rules.Between("elevation_spread_deg", hotspot.ElevationSpreadDeg, 0, Limits.MaxSpreadDeg);
        if (hotspot.Section is { } section && beamCount >= 1)
            rules.Between("section", section, 0, beamCount - 1);
    }

    private static void CheckDirection(InputRules rules, Direction direction)
    {
        rules.Finite("azimuth_deg", direction.AzimuthDeg);
        rules.Between("elevation_deg", direction.ElevationDeg, -90, 90);
    }

    private static void CheckShape(InputRules rules, string field, BeamWeights weights, Problem problem)
    {
        if (weights.AntennaCount != problem.Array.Count || weights.BeamCount != problem.BeamCount)
            rules.Require(false, field, $"{weights.AntennaCount} x {weights.BeamCount}", $"must be {problem.Array.Count} antennas x {problem.BeamCount} beams");
        foreach (var weight in weights.Values)
        {
            if (!(Math.Abs(weight.Real) + Math.Abs(weight.Imaginary) < 1e6))
                rules.Require(false, field, weight, "every weight must be finite and under 1e6");
        }
    }
}
