using System.Text;

namespace BeamCluster.Formats;

/// <summary>Evens out the ways in which keyboards and programs spell the same thing.</summary>
internal static class Spelling
{
    // The program runs without ICU, and so without string.Normalize. These are the accented letters of European alphabets.
    private static readonly (char Accent, string Plain, string Accented)[] Accents =
    [
        ('\u0300', "aeiou", "àèìòù"), ('\u0301', "aeiouycnsz", "áéíóúýćńśź"), ('\u0302', "aeiou", "âêîôû"), ('\u0303', "ano", "ãñõ"),
        ('\u0308', "aeiouyе", "äëïöüÿё"), ('\u030A', "au", "åů"), ('\u0327', "cst", "çşţ"), ('\u030C', "cdenrstz", "čďěňřšťž"),
        ('\u0328', "ae", "ąę"), ('\u030B', "ou", "őű"), ('\u0306', "agи", "ăğй"), ('\u0307', "ez", "ėż"),
    ];

    /// <summary>A name or a unit in lower case, without accents, spaces or punctuation: "Azimut (°)" is "azimutdeg".</summary>
    public static string Key(ReadOnlySpan<char> name)
    {
        var key = new StringBuilder();
        foreach (var letter in Plain(name).ToLowerInvariant())
        {
            if (letter == '°')
                key.Append("deg");
            else if (char.IsLetterOrDigit(letter))
                key.Append(WithoutAccent(letter));
        }

        return key.ToString();
    }

    /// <summary>Full-width forms, typographic signs and odd spaces as their ASCII kin.</summary>
    public static string Plain(ReadOnlySpan<char> text) =>
        Ascii.IsValid(text) ? text.ToString() : string.Concat(TextEncodings.AsWestern(text).Select(Plain));

    private static char Plain(char letter) => letter switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
        '\u2212' or (>= '\u2010' and <= '\u2014') => '-',
        '′' or '’' or '‘' or '´' => '\'',
        '″' or '”' or '“' => '"',
        'º' or '˚' => '°',
        'µ' or 'μ' => 'u',
        _ => char.IsWhiteSpace(letter) ? ' ' : letter,
    };

    /// <summary>
    /// An id as it is typed: accents that macOS stores apart are joined to their letters, and no-break spaces are spaces.
    /// </summary>
    public static string Composed(ReadOnlySpan<char> id)
    {
        if (Ascii.IsValid(id))
            return id.ToString();
        var composed = new StringBuilder();
        foreach (var letter in id)
        {
            var (_, plain, accented) = Array.Find(Accents, entry => entry.Accent == letter);
            if (composed.Length > 0 && plain?.IndexOf(char.ToLowerInvariant(composed[^1]), StringComparison.Ordinal) is >= 0 and var at)
                composed[^1] = char.IsUpper(composed[^1]) ? char.ToUpperInvariant(accented[at]) : accented[at];
            else
                composed.Append(letter is '\u00A0' or '\u202F' ? ' ' : letter);
        }

        return composed.ToString();
    }

    /// <summary>Whether a field is empty, or holds one of the marks that exports write for "no value".</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) =>
        text is "" or "-" or "\\N" or "NA"
            || (text[0] is 'n' or 'N' && (Ascii.EqualsIgnoreCase(text, "null") || Ascii.EqualsIgnoreCase(text, "n/a")));

    private static char WithoutAccent(char letter)
    {
        foreach (var (_, plain, accented) in Accents)
        {
            if (letter > '~' && accented.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var at)
                return plain[at];
        }

        return letter;
    }
}
