namespace BeamCluster.Formats;

/// <summary>One row's fields as text. Reused from row to row, so that a long log allocates nothing for columns nobody reads.</summary>
internal sealed class Row
{
    private readonly List<(int Start, int Length, bool IsNumber)> fields = [];
    private char[] text = new char[1024];
    private int length;

    /// <summary>Where it starts in the file, from 1.</summary>
    public long Line { get; private set; }

    /// <summary>Set when the row could not be split into fields: what it is, and what it must be.</summary>
    public (string Value, string Rule)? Damage { get; set; }

    public int Count => fields.Count;

    /// <summary>The fields up to the last that is not empty.</summary>
    public int FilledCount { get; private set; }

    /// <summary>A field without the blanks around it; empty past the last.</summary>
    public ReadOnlySpan<char> this[int column] => column < fields.Count ? text.AsSpan(fields[column].Start, fields[column].Length) : [];

    /// <summary>Whether the file stored the field as a number, so that its decimal mark is beyond doubt.</summary>
    public bool IsNumber(int column) => column < fields.Count && fields[column].IsNumber;

    public void Start(long line)
    {
        fields.Clear();
        (Line, Damage, FilledCount, length) = (line, null, 0, 0);
    }

    public void Add(ReadOnlySpan<char> value, bool isNumber = false)
    {
        while (value.Length > 0 && IsBlank(value[0]))
            value = value[1..];
        while (value.Length > 0 && IsBlank(value[^1]))
            value = value[..^1];
        if (length + value.Length > text.Length)
            Array.Resize(ref text, 2 * (length + value.Length));
        value.CopyTo(text.AsSpan(length));
        fields.Add((length, value.Length, isNumber));
        length += value.Length;
        if (value.Length > 0)
            FilledCount = fields.Count;
    }

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(column => this[column].ToString())];

    public Row Copy()
    {
        var copy = new Row { Line = Line, Damage = Damage };
        for (var column = 0; column < Count; column++)
            copy.Add(this[column], IsNumber(column));
        return copy;
    }

    // Besides spaces: the NUL of fixed-width exports, DOS's end-of-file mark, and zero-width marks.
    private static bool IsBlank(char letter) =>
        letter <= ' ' || (letter > '~' && (char.IsWhiteSpace(letter) || letter is '\uFEFF' or '\u200B'));
}
