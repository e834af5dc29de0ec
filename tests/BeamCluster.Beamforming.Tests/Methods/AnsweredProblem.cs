using System.Text.Json;

namespace BeamCluster.Beamforming.Tests;

/// <summary>A problem of tests/reference/problems, with the answers of the independent model.</summary>
internal sealed record AnsweredProblem(Problem Problem, JsonElement Answers)
{
    /// <summary>The sets that have a best known utility.</summary>
    public static string[] SolvedSets { get; } = ["k4-l1", "k16-l1", "k8-l2", "k16-l2-46dbm", "k32-l4-46dbm", "k64-l4-m256", "small-array"];

    public double this[string answer] => Answers.GetProperty(answer).GetDouble();

    public static AnsweredProblem[] Read(string set)
    {
        var path = Testing.Repository.PathOf($"tests/reference/problems/{set}");
        return [.. File.ReadLines($"{path}.jsonl").Zip(File.ReadLines($"{path}.answers.jsonl"),
            (problem, answers) => new AnsweredProblem(ProblemOf(JsonElement.Parse(problem)), JsonElement.Parse(answers)))];
    }

    private static Problem ProblemOf(JsonElement json)
    {
        var array = json.GetProperty("array");
        return new(
            AntennaArray.Rectangular((int)Number(array, "rows"), (int)Number(array, "columns")),
            (int)Number(json, "beamCount"),
            [.. json.GetProperty("hotspots").EnumerateArray().Select(hotspot =>
                new Hotspot(new(Number(hotspot, "azimuthDeg"), Number(hotspot, "elevationDeg")), Number(hotspot, "snrDb"), Number(hotspot, "users"))
                {
                    Section = (int)Number(hotspot, "section"),
                    AzimuthSpreadDeg = Number(hotspot, "azimuthSpreadDeg"),
                    ElevationSpreadDeg = Number(hotspot, "elevationSpreadDeg"),
                })])
        {
            Hardware = !json.TryGetProperty("hardware", out var hardware) ? Hardware.Ideal : new()
            {
                PhaseBits = (int)Number(hardware, "phaseBits"),
                GainStepDb = Number(hardware, "gainStepDb"),
                GainRangeDb = Number(hardware, "gainRangeDb"),
                FailedElements = [.. hardware.GetProperty("failedElements").EnumerateArray().Select(element => element.GetInt32())],
            },
        };

        static double Number(JsonElement owner, string name) => owner.TryGetProperty(name, out var value) ? value.GetDouble() : 0;
    }
}
