using System.Text;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>
/// Cuts JSON into its objects without holding the whole file: objects one after another, in an array, or in an array under a
/// known key, as GeoJSON's features are. Parsing each is left to the caller.
/// </summary>
/// <param name="input">The text.</param>
/// <param name="listKeys">Keys of an outer object under which the records may be.</param>
/// <param name="longest">The most characters in one record.</param>
internal sealed class JsonRecords(TextInput input, string[] listKeys, int longest)
{
    private readonly StringBuilder record = new();
    private bool inList, inWrapper, onePerLine;

    /// <summary>The line on which the last record started.</summary>
    public long Line { get; private set; }

    public static bool StartsLikeJson(TextInput input)
    {
        SkipFiller(input);
        var ahead = 1;
        while (input.Peek() is '{' or '[' && ahead < 1000 && input.Peek(ahead) is ' ' or '\t' or '\n')
            ahead++;
        return input.Peek() == '{' ? input.Peek(ahead) is '"' or '}' or '\'' : input.Peek() == '[' && input.Peek(ahead) is '{' or ']';
    }

    /// <summary>The next record, or null at the end. In JSON Lines a damaged line is a record of its own, and spoils no other.</summary>
    public string? Next()
    {
        while (true)
        {
            SkipFiller(input);
            Line = input.Line;
            switch (input.Peek())
            {
                case < 0:
                    return inList ? throw new InvalidInputException(input.Name, "cut short", "must close its list with ]") : null;
                case ',' or ' ' or '\t':
                    input.Read();
                    break;
                case '[' when !inList && !onePerLine:
                    input.Read();
                    inList = true;
                    break;
                case ']' when inList:
                    input.Read();
                    inList = false;
                    if (inWrapper)
                        Scan(depth: 1, findList: false);
                    inWrapper = false;
                    break;
                case '{':
                    if (Scan(depth: 0, findList: !inList && !onePerLine))
                        return record.ToString();
                    inList = inWrapper = true;
                    break;
                default:
                    record.Clear();
                    while (input.Peek() is >= 0 and not '\n' && !(inList && input.Peek() is ',' or ']'))
                        Keep(input.Read());
                    return record.ToString();
            }
        }
    }

    // Blank lines, marks, and the comments and code fences that pasted JSON comes with.
    private static void SkipFiller(TextInput input)
    {
        while (true)
        {
            var blank = 0;
            while (blank < 1000 && input.Peek(blank) is ' ' or '\t')
                blank++;
            var next = input.Peek(blank);
            if (next is '/' or '`' && input.Peek(blank + 1) == next)
            {
                input.ReadLine(out _);
                continue;
            }

            if (next is not ('\n' or '\uFEFF' or '\u001E' or '{' or '['))
                return;
            for (var i = next is '{' or '[' ? 1 : 0; i <= blank; i++)
                input.Read();
            if (next is '{' or '[')
                return;
        }
    }

    // Reads to the end of an object. False when it stopped at the start of a list of records instead.
    private bool Scan(int depth, bool findList)
    {
        record.Clear();
        var (inString, escaped, keyStart, keyEnd) = (false, false, 0, 0);
        while (input.Read() is >= 0 and var letter
            && !(letter == '\n' && onePerLine && Line == input.Line - 1 && input.Peek() is not (' ' or '\t')))
        {
            Keep(letter);
            if (inString)
            {
                inString = escaped || letter is not ('"' or '\n');
                escaped = !escaped && letter == '\\';
                keyEnd = record.Length - 1;
            }
            else if (letter == '"')
            {
                (inString, keyStart) = (true, record.Length);
            }
            else if (letter is '{' or '[')
            {
                if (findList && depth == 1 && letter == '[' && keyEnd > keyStart
                    && listKeys.Contains(record.ToString(keyStart, keyEnd - keyStart), StringComparer.OrdinalIgnoreCase))
                {
                    return false;
                }

                depth++;
            }
            else if (letter is '}' or ']' && --depth == 0)
            {
                onePerLine |= findList && input.Line == Line;
                break;
            }
        }

        return true;
    }

    private void Keep(int letter)
    {
        if (record.Append((char)letter).Length > longest)
        {
            throw new InvalidInputException(
                $"{input.Name} line {Line}", $"a JSON object of over {longest:N0} characters", "must be shorter");
        }
    }
}
