using System.Text;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>
/// Finds a file's encoding. Text without a mark is read as UTF-8. A byte that is not UTF-8 could be from any code page, so it
/// is kept as a private character: harmless in a column that nobody reads, and refused by name in a cell id.
/// </summary>
internal static class TextEncodings
{
    private const char StrayBytes = '\uF700';

    static TextEncodings() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding Western => Encoding.GetEncoding(1252);

    public static Encoding Detect(ReadOnlySpan<byte> head, string? stated) => head switch
    {
        [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        not [0xEF, 0xBB, 0xBF, ..] when stated is not null => Named(stated),
        [> 0, 0, > 0, 0] => Encoding.Unicode,
        [0, > 0, 0, > 0] => Encoding.BigEndianUnicode,
        _ => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new KeepStrayBytes()),
    };

    public static bool HasStrayBytes(ReadOnlySpan<char> text) =>
        text.ContainsAnyInRange((char)(StrayBytes + 0x80), (char)(StrayBytes + 0xFF));

    /// <summary>The text with its stray bytes read as Windows-1252.</summary>
    public static string AsWestern(ReadOnlySpan<char> text) => !HasStrayBytes(text) ? text.ToString()
        : string.Concat(text.ToArray().Select(letter => HasStrayBytes([letter]) ? Western.GetChars([(byte)letter])[0] : letter));

    private static Encoding Named(string name)
    {
        try
        {
            return int.TryParse(name.ToLowerInvariant().TrimStart('c', 'p'), out var page)
                ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                "--encoding", name, "must name an encoding, such as windows-1252, windows-1251, gbk or shift_jis");
        }
    }

    private sealed class KeepStrayBytes : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Strays();

        private sealed class Strays : DecoderFallbackBuffer
        {
            private byte[] bytes = [];
            private int next;

            public override int Remaining => bytes.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (bytes, next) = (bytesUnknown, 0);
                return true;
            }

            public override char GetNextChar() => next < bytes.Length ? (char)(StrayBytes + bytes[next++]) : '\0';

            public override bool MovePrevious() => next > 0 && --next >= 0;
        }
    }
}
