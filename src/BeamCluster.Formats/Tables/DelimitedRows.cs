using System.Text;

namespace BeamCluster.Formats;

/// <summary>
/// CSV and its relatives. The separator is whichever turns a line into the header. Split here and not by a CSV library, because
/// those let one stray quote, such as the seconds of 44°48'47"N, swallow the rows that follow.
/// </summary>
internal sealed class DelimitedRows(TextInput input) : IRowSource
{
    private const string Separators = "\t;,| ";
    private const int MostLinesInField = 100;

    private readonly Row row = new();
    private readonly StringBuilder quoted = new();
    private readonly List<string> linesAhead = [];
    private char separator = ',';
    private bool firstRowWaits;

    public string Kind =>
        "text separated by " + separator switch { '\t' => "tabs", ';' => "semicolons", ',' => "commas", '|' => "bars", _ => "spaces" };

    public IReadOnlyList<string> Header { get; private set; } = [];

    public bool IsDelimited => true;

    public void FindHeader(HeaderSearch search)
    {
        while (!search.Exhausted && NextLine(out var text, out var number))
        {
            var line = text.ToString();
            var candidates = Separators.Where(line.Contains).OrderBy(mark => mark == ' ').ThenByDescending(mark => line.AsSpan().Count(mark));
            foreach (var candidate in candidates)
            {
                separator = candidate;
                var spanned = Split(line, number);
                if (search.Offer(row) is not { } found)
                    continue;
                linesAhead.RemoveRange(0, spanned);
                (Header, firstRowWaits) = found;
                return;
            }

            search.Pass(line);
        }

        throw search.NotFound();
    }

    public Row? Next()
    {
        if (firstRowWaits)
        {
            firstRowWaits = false;
            return row;
        }

        while (NextLine(out var line, out var number))
        {
            // A cell id may start with #, but then its row has all the separators.
            if (line is ['#', ..] or ['`', '`', '`', ..] && line.Count(separator) < Math.Max(1, Header.Count / 2))
                continue;
            linesAhead.RemoveRange(0, Split(line.Contains('"') ? line.ToString() : line, number));
            return row;
        }

        return null;
    }

    private bool NextLine(out ReadOnlySpan<char> line, out long number)
    {
        number = input.Line - linesAhead.Count;
        if (linesAhead.Count == 0)
            return input.ReadLine(out line);
        line = linesAhead[0];
        linesAhead.RemoveAt(0);
        return true;
    }

    // Fills the row, and returns how many of the lines ahead it took.
    private int Split(ReadOnlySpan<char> line, long number)
    {
        row.Start(number);
        var spanned = 0;
        var looksWhole = Header.Count > 0 && line.Count(separator) >= Header.Count - 1;
        while (true)
        {
            line = separator == ' ' ? line.Trim(' ') : line.TrimStart(' ');
            var rest = line;
            if (line is ['"', ..] && ReadQuoted(ref rest, ref spanned, looksWhole))
            {
                row.Add(quoted.ToString());
            }
            else
            {
                var at = line.IndexOf(separator);
                row.Add(at < 0 ? line : line[..at]);
                rest = at < 0 ? [] : line[at..];
            }

            if (rest.IsEmpty)
                return spanned;
            line = rest[1..];
        }
    }

    // Leaves the rest at the separator after the closing quote.
    private bool ReadQuoted(ref ReadOnlySpan<char> rest, ref int spanned, bool looksWhole)
    {
        quoted.Clear();
        var text = rest[1..];
        for (var taken = spanned; ;)
        {
            var at = text.IndexOf('"');
            if (at < 0)
            {
                // Two whole rows are not taken for the halves of one.
                if (taken - spanned == MostLinesInField || !LookAhead(taken)
                    || (looksWhole && linesAhead[taken].AsSpan().Count(separator) >= Header.Count - 1))
                    break;
                quoted.Append(text).Append('\n');
                text = linesAhead[taken++];
                continue;
            }

            quoted.Append(text[..at]);
            text = text[(at + 1)..];
            var after = separator == ' ' ? text : text.TrimStart(' ');
            if (after.IsEmpty || after[0] == separator)
            {
                rest = after;
                spanned = taken;
                return true;
            }

            // Text after a closing quote: the quotes belong to the value.
            if (text[0] != '"' && taken == spanned)
                return false;
            if (text[0] != '"')
                break;
            quoted.Append('"');
            text = text[1..];
        }

        row.Damage = ("a row with an opening quote", "must have a closing one");
        return false;
    }

    private bool LookAhead(int index)
    {
        if (index == linesAhead.Count && input.ReadLine(out var line))
            linesAhead.Add(line.ToString());
        return index < linesAhead.Count;
    }
}
