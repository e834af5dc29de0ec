using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>A list that was read whole.</summary>
/// <param name="Items">What it holds, in the file's order.</param>
/// <param name="Notes">For the user: which columns were used, which defaults, and which rows were skipped.</param>
/// <param name="SkippedCount">Bad rows, which is zero unless <see cref="TableOptions.SkipBadRows"/>.</param>
internal sealed record ListReading<T>(IReadOnlyList<T> Items, IReadOnlyList<string> Notes, long SkippedCount);

/// <summary>What reading a site list and a hotspot list have in common.</summary>
internal static class ListReading
{
    /// <param name="rows">The table.</param>
    /// <param name="options">The user's word.</param>
    /// <param name="optional">Fields whose gaps are worth a note.</param>
    /// <param name="readRow">Gives the row's items. It spoils the row through the reader.</param>
    /// <param name="describe">Notes on the table, asked for at the end.</param>
    public static ListReading<T> Read<T>(
        RowReader rows, TableOptions options, Field[] optional, Func<T[]> readRow, Func<IEnumerable<string>> describe)
    {
        List<T> items = [];
        var skipped = new SkippedRows();
        var gaps = new int[optional.Length];
        var good = 0;
        while (rows.Next())
        {
            var found = rows.Fault is null ? readRow() : [];
            if (rows.Fault is { } fault)
            {
                skipped.Add(fault);
            }
            else
            {
                good++;
                items.AddRange(found);
                for (var i = 0; i < optional.Length; i++)
                    gaps[i] += rows.Raw(optional[i]).IsEmpty ? 1 : 0;
            }

            if (Math.Max(items.Count, good + skipped.Count) > options.MostRows)
            {
                throw new InvalidInputException(
                    rows.Table.Name, "too long", $"must have at most {options.MostRows:N0} entries. Split it, or keep one area");
            }
        }

        skipped.RefuseUnlessAllowed(rows.Table.Name, good, options);
        var defaults = optional.Zip(gaps).Where(pair => pair.Second > 0 && rows.Has(pair.First))
            .Select(pair => $"{pair.Second:N0} of {good:N0} rows have no {pair.First.Name}.");
        return new(items, [.. describe(), .. defaults, .. skipped.Describe()], skipped.Count);
    }
}
