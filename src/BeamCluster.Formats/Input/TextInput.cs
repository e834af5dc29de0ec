using System.Text;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>A file's text, with every kind of line end read as \n. It never waits for more of a pipe than it hands out.</summary>
internal sealed class TextInput
{
    public const int LongestLine = 1 << 20;

    private readonly InputFile file;
    private readonly Decoder decoder;
    private readonly byte[] bytes = new byte[1 << 16];
    private char[] text = new char[1 << 17];
    private int start, end;
    private bool afterReturn, ended;

    public TextInput(InputFile file, string? encoding = null)
    {
        this.file = file;
        decoder = TextEncodings.Detect(file.Content.Peek(4), encoding).GetDecoder();
    }

    public string Name => file.Name;

    /// <summary>The line that the next character is on.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>The character this far ahead, or -1 past the end.</summary>
    public int Peek(int ahead = 0)
    {
        while (start + ahead >= end)
        {
            if (!Fill())
                return -1;
        }

        return text[start + ahead];
    }

    public int Read()
    {
        var letter = Peek();
        if (letter >= 0)
            start++;
        if (letter == '\n')
            Line++;
        return letter;
    }

    /// <summary>The next line, valid until the next call.</summary>
    public bool ReadLine(out ReadOnlySpan<char> line)
    {
        for (var searched = 0; ;)
        {
            var at = text.AsSpan(start + searched, end - start - searched).IndexOf('\n');
            searched = at < 0 ? end - start : searched + at;
            if (searched > LongestLine)
                throw new InvalidInputException($"{Name} line {Line}", "over a million characters long", "must be a line of text");
            if (at < 0 && Fill())
                continue;

            line = text.AsSpan(start, searched).TrimStart('\uFEFF');
            start += at < 0 ? searched : searched + 1;
            Line++;
            return at >= 0 || searched > 0;
        }
    }

    private bool Fill()
    {
        if (ended)
            return false;
        var kept = text.AsSpan(start, end - start);
        if (text.Length - kept.Length < bytes.Length + 8)
            text = new char[2 * text.Length];
        kept.CopyTo(text);
        (start, end) = (0, kept.Length);

        var read = file.Content.Read(bytes);
        ended = read == 0;
        var fresh = text.AsSpan(end, decoder.GetChars(bytes.AsSpan(0, read), text.AsSpan(end), flush: ended));
        if (!afterReturn && !fresh.Contains('\r'))
        {
            end += fresh.Length;
            return true;
        }

        foreach (var letter in fresh)
        {
            if (letter != '\n' || !afterReturn)
                text[end++] = letter == '\r' ? '\n' : letter;
            afterReturn = letter == '\r';
        }

        return true;
    }
}
