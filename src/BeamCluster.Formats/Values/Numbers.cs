using System.Globalization;
using System.Text.RegularExpressions;

namespace BeamCluster.Formats;

/// <summary>A number as it was written.</summary>
/// <param name="Value">Its value, with a lone point or comma taken as the decimal mark.</param>
/// <param name="Mark">Its decimal mark, if it has one.</param>
/// <param name="MayBeThousands">Whether that mark could also group thousands, as in 1,800.</param>
/// <param name="Unit">What followed it, as <see cref="Spelling.Key"/> writes it.</param>
internal readonly record struct WrittenNumber(double Value, DecimalMark? Mark = null, bool MayBeThousands = false, string? Unit = null);

/// <summary>Reads numbers and coordinates as people and spreadsheets write them.</summary>
internal static partial class Numbers
{
    private const int Longest = 64;

    public static WrittenNumber? Read(ReadOnlySpan<char> text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
            return double.IsFinite(value) ? new(value, text.Contains('.') ? DecimalMark.Point : null, HasOneGroup(text, '.')) : null;
        if (text.Length > Longest)
            return null;
        if (text.Count(',') == 1 && ParseWithComma(text) is { } plain)
            return new(plain, DecimalMark.Comma, HasOneGroup(text, ','));

        var match = Decorated().Match(Spelling.Plain(text));
        if (!match.Success || (match.Groups["minus"].Success && match.Groups["sign"].Success))
            return null;
        var digits = match.Groups["digits"].Value;
        var group = match.Groups["group"].Value;
        var mark = match.Groups["mark"].Value;
        // A lone point or comma was matched as the decimal mark, so a group mark here is beyond doubt.
        if (ParseWithComma(group.Length > 0 ? digits.Replace(group, "", StringComparison.Ordinal) : digits) is not { } magnitude)
            return null;
        var negative = match.Groups["minus"].Success || match.Groups["sign"].Value == "-";
        return new(
            negative ? -magnitude : magnitude,
            mark == "" ? null : mark == "," ? DecimalMark.Comma : DecimalMark.Point,
            group == "" && mark != "" && HasOneGroup(digits, mark[0]),
            match.Groups["unit"].Success ? Spelling.Key(match.Groups["unit"].ValueSpan) : null);
    }

    /// <summary>Degrees with minutes, seconds or a hemisphere: 44°48'47"N, N 44 48.78, 0.59 W, 44N4847.</summary>
    /// <param name="text">The coordinate.</param>
    /// <param name="hemispheres">The positive and the negative hemisphere's letters: "NS" or "EW".</param>
    public static double? ReadDegrees(ReadOnlySpan<char> text, string hemispheres)
    {
        if (text.Length > Longest || Sexagesimal().Match(Spelling.Plain(text).ToUpperInvariant()) is not { Success: true } match)
            return null;
        var parts = match.Groups["part"].Captures.Select(part => ParseWithComma(part.ValueSpan)!.Value).ToArray();
        if (parts.Skip(1).Any(part => part >= 60) || !parts.SkipLast(1).All(double.IsInteger))
            return null;

        var letters = match.Groups["side"].Captures;
        var side = letters.Count == 0 ? 0 : hemispheres.IndexOf(letters[0].Value[0], StringComparison.Ordinal);
        var minus = match.Groups["minus"].Success;
        if (letters.Count > 1 || side < 0 || (minus && letters.Count == 1 && side == 0))
            return null;
        return (minus || side == 1 ? -1 : 1) * parts.Select((part, place) => part / Math.Pow(60, place)).Sum();
    }

    private static double? ParseWithComma(ReadOnlySpan<char> text)
    {
        Span<char> pointed = stackalloc char[text.Length];
        text.Replace(pointed, ',', '.');
        return double.TryParse(pointed, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;
    }

    private static bool HasOneGroup(ReadOnlySpan<char> text, char mark)
    {
        text = text.TrimStart("+-");
        return text.Length is >= 5 and <= 7 && text[^4] == mark && text[0] != '0' && !text[^3..].ContainsAnyExceptInRange('0', '9');
    }

    [GeneratedRegex("""
        ^(?<open>\()?(?<sign>[-+])?\ ?
        (?<digits>([0-9]+|(?=[.,][0-9]))((?<mark>[.,])[0-9]+)?([eE][-+]?[0-9]+)?
          |[1-9][0-9]{0,2}(?<group>[.,\ '])[0-9]{3}(\k<group>[0-9]{3})*((?!\k<group>)(?<mark>[.,])[0-9]+)?)
        (?(open)(?<minus>\))|(?<minus>-)?)\ *(?<unit>[A-Za-z°]+)?$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Decorated();

    [GeneratedRegex("""
        ^(((?<side>[NSEW])\ *)?(?<minus>-)?\ *(?<part>[0-9]{1,3}([.,][0-9]+)?)
          ((\ *(°|DEG|D|:)\ *|\ +)(?<part>[0-9]{1,2}([.,][0-9]+)?)
            ((\ *['M:]\ *|\ +)(?<part>[0-9]{1,2}([.,][0-9]+)?)(\ *("|''))?|\ *')?
          |\ *(°|DEG))?\ *(?<side>[NSEW])?
        |(?<part>[0-9]{1,3})(?<side>[NSEW])(?<part>[0-9]{2})'?(?<part>[0-9]{2}([.,][0-9]+)?)"?)$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Sexagesimal();
}
