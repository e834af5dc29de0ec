// Stands in for the controller of a radio with 48 antennas: it takes each new revision, or says why it cannot.
// Usage: Controller [SERVER] [CELL]
using BeamCluster.Api;

using var client = new BeamClusterClient(
    new Uri(args.FirstOrDefault() ?? "http://127.0.0.1:5080"), new() { Token = Environment.GetEnvironmentVariable("BEAMCLUSTER_TOKEN") });

// Zero says that the radio holds nothing yet. While the server is away, it keeps what it has.
var held = new Dictionary<string, long> { [args.ElementAtOrDefault(1) ?? "north-1"] = 0 };

await client.ControlWeightsAsync("example-csharp", held, (weights, _) =>
{
    if (weights.Beams[0].Re.Count != 48)
        return Task.FromResult<string?>("this radio has 48 antennas");

    // A real controller writes each beam's Re and Im, or its PhaseCodes and GainCodes, to the radio here.
    Console.WriteLine($"applied revision {weights.Revision} of {weights.CellId}");
    return Task.FromResult<string?>(null);
});
