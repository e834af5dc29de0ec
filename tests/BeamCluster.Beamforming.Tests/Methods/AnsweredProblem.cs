using System.Text.Json;

namespace BeamCluster.Beamforming.Tests;

/// <summary>A problem of tests/reference/problems, with the answers of the independent model.</summary>
internal sealed record AnsweredProblem(Problem Problem, JsonElement Answers)
{
    public double this[string answer] => Answers.GetProperty(answer).GetDouble();

    public static AnsweredProblem[] Read(string set)
    {
        var path = Repository.PathOf($"tests/reference/problems/{set}");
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
                })]);

        static double Number(JsonElement owner, string name) => owner.TryGetProperty(name, out var value) ? value.GetDouble() : 0;
    }
}
