using Grpc.Core;

namespace BeamCluster.Cli.Tests;

/// <summary>Each validator must be able to fail.</summary>
public sealed class PromisesTests
{
    private static readonly Dictionary<string, Action<History>> Breaches = new()
    {
        ["Safe: over the limit"] = h => h.Reads.Enqueue(new("a", WeightsOf("other", 1, 0.11), 0, 1)),
        ["Safe: not a number"] = h => h.Reads.Enqueue(new("a", WeightsOf("other", 1, double.NaN), 0, 1)),
        ["Durable: reports lost"] = h => h.Counts.Enqueue(new("c", 3, 5, 6)),
        ["Durable: acknowledged in an outage"] = h => h.Outages.Enqueue(new("store", 0.5) { To = 2.5 }),
        ["Durable: setting lost"] = h => h.Settings.Enqueue(new("c", 32, 1, 2)),
        ["Durable: revision lost"] = h => h.Reads.Enqueue(new("a", WeightsOf("c", 3), 8, 9)),
        ["Durable: changed by a restart"] = h => h.AfterKill[0] = new(WeightsOf("c", 2, 0.09), 4, 31),
        ["Once: counted twice"] = h => h.Counts.Enqueue(new("c", 8, 5, 6)),
        ["Ordered: two contents"] = h => h.Reads.Enqueue(new("a", WeightsOf("c", 2, 0.09), 8, 9)),
        ["Ordered: a stale read"] = h => h.Reads.Enqueue(new("b", WeightsOf("c", 1), 8, 9)),
        ["Ordered: watched twice"] = h => h.Watched.Enqueue(new("a", WeightsOf("c", 2), 8, 8)),
        ["Current: a part"] = h => h.Reads.Enqueue(new("a", new() { CellId = "other" }, 0, 1)),
        ["Current: left behind"] = h => h.Watched.Enqueue(new("b", WeightsOf("c", 1), 1, 1)),
        ["Current: stream ended"] = h => h.BrokenWatches.Enqueue(new("a", new(StatusCode.Unavailable, ""), 0, 5)),
        ["Bounded: an unplanned error"] = h => h.FailedCalls.Enqueue(new("a", new(StatusCode.Unknown, ""), 0, 5)),
        ["Bounded: not slowed"] = h => h.Batches.Enqueue(new("flood", 1, Promises.MostReportsInFlight + 1, 9)),
    };

    public static TheoryData<string> Names => [.. Breaches.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_breach_is_found_by_its_own_promise_only(string name)
    {
        var history = new History();
        history.Batches.Enqueue(new("source", 1, 4, 1) { Acknowledged = 2 });
        history.Counts.Enqueue(new("c", 4, 3, 4));
        history.Watched.Enqueue(new("a", WeightsOf("c", 2), 3, 3));
        history.AtRest.Add(new(WeightsOf("c", 2), 4, 31));
        history.AfterKill.Add(new(WeightsOf("c", 2), 4, 31));
        Assert.Empty(Promises.BrokenBy(history));

        Breaches[name](history);

        Assert.Equal([name.Split(':')[0]], Promises.BrokenBy(history).Select(breach => breach.Split(':')[0]).Distinct());
    }

    private static V1.Weights WeightsOf(string cellId, long revision, double amplitude = 0.1)
    {
        var beam = new V1.Beam { Re = { Enumerable.Repeat(amplitude, Traffic.Antennas) }, Im = { new double[Traffic.Antennas] } };
        return new() { CellId = cellId, Revision = revision, Beams = { beam, beam } };
    }
}
