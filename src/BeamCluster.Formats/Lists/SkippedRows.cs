using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>Counts bad rows by reason, and keeps the first few.</summary>
internal sealed class SkippedRows
{
    private const int MostKept = 20;

    private readonly OrderedDictionary<string, (long Count, Violation First)> reasons = [];
    private readonly List<Violation> first = [];

    public long Count { get; private set; }

    public IEnumerable<(string Reason, long Count, Violation First)> ByReason =>
        reasons.Select(pair => (pair.Key, pair.Value.Count, pair.Value.First));

    public void Add(RowFault fault)
    {
        Count++;
        var (count, example) = reasons.GetValueOrDefault(fault.Reason, (0, fault.Violation));
        reasons[fault.Reason] = (count + 1, example);
        if (first.Count < MostKept)
            first.Add(fault.Violation);
    }

    public IEnumerable<string> Describe() =>
        ByReason.Select(
            entry => $"Skipped {entry.Count:N0} {(entry.Count == 1 ? "row" : "rows")} ({entry.Reason}). The first: {entry.First}.");

    /// <summary>A list is taken whole or not at all, unless the user asked to skip bad rows and some are good.</summary>
    public void RefuseUnlessAllowed(string fileName, int goodRows, TableOptions options)
    {
        if (goodRows == 0 && Count == 0)
            throw new InvalidInputException(fileName, "a header without rows", "must have at least one row");
        if (goodRows == 0)
            throw new InvalidInputException([.. first.Take(5)]);
        if (Count > 0 && !options.SkipBadRows)
        {
            var summary = new Violation(
                fileName,
                $"a list with {Count:N0} bad {(Count == 1 ? "row" : "rows")}",
                $"must be whole. To take the other {goodRows:N0}, give --skip-bad-rows");
            throw new InvalidInputException([.. first, summary]);
        }
    }
}
