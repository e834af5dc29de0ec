using System.Globalization;
using System.Text.RegularExpressions;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>A time in UTC, or the rule that its text broke.</summary>
/// <param name="Utc">The time, if it was read.</param>
/// <param name="Rule">What the text must be, if it was not.</param>
/// <param name="IsAmbiguous">Whether it has two readings, between which only the user can choose.</param>
internal readonly record struct TimeReading(DateTime Utc, string? Rule = null, bool IsAmbiguous = false);

/// <summary>Reads one column's times. What an earlier row settled, such as the order of day and month, holds for later ones.</summary>
internal sealed partial class TimeReader
{
    private static readonly TimeReading Unreadable = new(default, "must be a date with a time, such as 2025-07-18 22:11:08");
    private static readonly string[] Months = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

    private readonly TimeZoneInfo zone;
    private DateOrder? order;
    private bool countsDays;
    private DateTime? previous;
    private (long Minute, TimeSpan Offset) knownOffset = (-1, default);

    public TimeReader(TableOptions options) =>
        (zone, order) = (options.TimeZone is { } name ? ZoneNamed(name) : TimeZoneInfo.Local, options.DateOrder);

    /// <summary>The zone that was assumed, once a time had none.</summary>
    public string? AssumedZone { get; private set; }

    public TimeReading Read(ReadOnlySpan<char> text, string? unit)
    {
        var reading = text.Length > 64
            ? Unreadable
            : ReadYearFirst(text, unit) ?? ReadCount(text, unit) ?? ReadSpelled(Spelling.Plain(text), unit);
        if (reading.Rule is null)
            previous = reading.Utc;
        return reading;
    }

    private static TimeZoneInfo ZoneNamed(string name)
    {
        if (Offset(name) is { } offset)
            return TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name);
        return ZoneName().IsMatch(name) && TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone
            : throw new InvalidInputException("--time-zone", name, "must be a zone like Europe/Paris, or UTC, or an offset like +02:00");
    }

    private static TimeSpan? Offset(ReadOnlySpan<char> text)
    {
        if (text is "Z" or "z")
            return TimeSpan.Zero;
        if (text.StartsWith("UTC", StringComparison.OrdinalIgnoreCase) || text.StartsWith("GMT", StringComparison.OrdinalIgnoreCase))
        {
            if ((text = text[3..].TrimStart()).IsEmpty)
                return TimeSpan.Zero;
        }

        if (text is not ['+' or '-', .. var clock])
            return null;
        var (hours, minutes) = clock.Length <= 2 ? (Whole(clock), 0) : (Whole(clock[..^2].TrimEnd(':')), Whole(clock[^2..]));
        return hours >= 0 && minutes is >= 0 and < 60 && hours * 60 + minutes <= 14 * 60
            ? new TimeSpan(hours, minutes, 0) * (text[0] == '-' ? -1 : 1)
            : null;
    }

    private static int Whole(ReadOnlySpan<char> digits) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var value) ? value : -1;

    private static long FractionTicks(ReadOnlySpan<char> digits)
    {
        long ticks = 0;
        for (var place = 0; place < 7; place++)
            ticks = 10 * ticks + (place < digits.Length ? digits[place] - '0' : 0);
        return ticks;
    }

    // The shape of nearly every long log, 2025-07-18T22:11:08.5+02:00 with any punctuation, read without a pattern.
    private TimeReading? ReadYearFirst(ReadOnlySpan<char> text, string? unit)
    {
        if (text is not [_, _, _, _, '-' or '.' or '/', _, _, '-' or '.' or '/', _, _, 'T' or ' ' or '_', .. var clock]
            || clock is not [_, _, ':' or '.', _, _, ':' or '.', _, _, .. var rest])
            return null;
        long ticks = 0;
        if (rest is ['.', .. var fraction])
        {
            var length = fraction.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : fraction.Length;
            ticks = FractionTicks(fraction[..length]);
            rest = fraction[length..];
        }

        var offset = Offset(rest);
        if (offset is null && !rest.IsEmpty)
            return null;
        var reading = Assemble(
            (Whole(text[..4]), Whole(text[5..7]), Whole(text[8..10])),
            (Whole(text[11..13]), Whole(text[14..16]), Whole(text[17..19])),
            ticks,
            offset,
            unit);
        return reading == Unreadable ? null : reading;
    }

    // Seconds or their fractions since 1970, told apart by size, or a spreadsheet's days.
    private TimeReading? ReadCount(ReadOnlySpan<char> text, string? unit)
    {
        if (Numbers.Read(text) is not { Unit: null, Value: var count })
            return null;
        if (text is ['2', '0', ..] && text.Length is 8 or 12 or 14 && !text.ContainsAnyExceptInRange('0', '9') && unit is not ("s" or "ms"))
            return null;

        if (unit == "days" || (count is > 30_000 and < 80_000 && unit is null or "utc" or "gmt" or "local"))
        {
            countsDays |= unit == "days" || !double.IsInteger(Math.Round(count * 1000, 3));
            if (!countsDays)
                return new(default, "could be seconds or a spreadsheet's days. For days, give --unit time=days", IsAmbiguous: true);
            // Spreadsheets keep about six decimals, which is a tenth of a second.
            return count is > 0 and < 200_000
                ? InZone(new DateTime(1899, 12, 30).AddSeconds(Math.Round(count * 86_400)), unit)
                : Unreadable;
        }

        var perSecond = unit switch
        {
            "s" => 1,
            "ms" => 1e3,
            "us" => 1e6,
            "ns" => 1e9,
            _ => count < 1e11 ? 1 : count < 1e14 ? 1e3 : count < 1e17 ? 1e6 : 1e9,
        };
        var seconds = count / perSecond;
        return seconds is >= 1e8 and < 1e11 || (unit is "s" or "ms" or "us" or "ns" && seconds is >= 0 and < 1e8)
            ? new(DateTime.UnixEpoch.AddTicks(10 * (long)Math.Round(seconds * 1e6)))
            : new(
                default, "must be a date with a time, or the time since 1970. For a count from any other start, give --unit time=s or ms");
    }

    private TimeReading ReadSpelled(string text, string? unit)
    {
        var match = Spelled().Match(text);
        var offset = Offset(match.Groups["zone"].ValueSpan);
        if (!match.Success)
            return Unreadable;
        if (match.Groups["zone"].Success && offset is null)
            return new(default, "must end in Z, an offset like +02:00, or no zone: names of zones are not unique");

        int Part(string name) => match.Groups[name].Success ? Whole(match.Groups[name].ValueSpan) : 0;
        var (first, second, third) = (Part("first"), Part("second"), Part("third"));
        (int Year, int Month, int Day) date;
        if (match.Groups["month"].Success)
        {
            date = (third, Array.IndexOf(Months, match.Groups["month"].Value.ToLowerInvariant()) + 1, first);
        }
        else if (match.Groups["first"].Length == 4)
        {
            date = (first, second, third);
        }
        else
        {
            var fullYear = match.Groups["third"].Length == 4;
            var shown = !fullYear ? null
                : first > 12 || match.Groups["mark"].Value == "." ? DateOrder.Dmy : second > 12 ? DateOrder.Mdy : (DateOrder?)null;
            if ((order ?? shown) is null && !(fullYear && first == second))
                return new(default, "could be read in more than one order. Give --date-order dmy, mdy or ymd", IsAmbiguous: true);
            date = (order ?? shown) switch
            {
                DateOrder.Mdy => (third, first, second),
                DateOrder.Ymd => (first, second, third),
                _ => (third, second, first),
            };
            if (date is { Month: >= 1 and <= 12, Day: >= 1 and <= 31 })
                order ??= shown;
            else if (order is not null)
                return new(default, $"must be a date in this file's order, {order.ToString()!.ToLowerInvariant()}");
        }

        var hour = Part("hour");
        if (match.Groups["half"].Success)
            hour = hour is < 1 or > 12 ? -1 : hour % 12 + (match.Groups["half"].Value is "p" or "P" ? 12 : 0);
        date.Year += date.Year < 100 ? 2000 : 0;
        return Assemble(date, (hour, Part("minute"), Part("seconds")), FractionTicks(match.Groups["fraction"].ValueSpan), offset, unit);
    }

    private TimeReading Assemble(
        (int Year, int Month, int Day) date, (int Hour, int Minute, int Second) clock, long ticks, TimeSpan? offset, string? unit)
    {
        if (date is not { Year: >= 1900 and < 9000, Month: >= 1 and <= 12, Day: >= 1 } || date.Day > DateTime.DaysInMonth(date.Year, date.Month)
            || clock is not { Hour: >= 0 and < 24, Minute: >= 0 and < 60, Second: >= 0 and <= 60 })
        {
            return Unreadable;
        }

        var local = new DateTime(
            date.Year, date.Month, date.Day, clock.Hour, clock.Minute, 0).AddTicks(clock.Second * TimeSpan.TicksPerSecond + ticks);
        return offset is { } stated ? Utc(local, stated) : InZone(local, unit);
    }

    private TimeReading InZone(DateTime local, string? unit)
    {
        if (unit is "utc" or "gmt")
            return Utc(local, TimeSpan.Zero);
        AssumedZone = zone.Id;
        var minute = local.Ticks / TimeSpan.TicksPerMinute;
        if (minute == knownOffset.Minute)
            return Utc(local, knownOffset.Offset);
        if (zone.IsInvalidTime(local))
            return new(default, $"must be a time that exists in {zone.Id}, where clocks skipped it. Check --time-zone");
        if (!zone.IsAmbiguousTime(local))
            return Utc(local, (knownOffset = (minute, zone.GetUtcOffset(local))).Offset);

        // When clocks go back an hour comes twice, and the row before tells which this is.
        return previous is { } before
            ? zone.GetAmbiguousTimeOffsets(local).Select(offset => Utc(local, offset)).MinBy(reading => (reading.Utc - before).Duration())
            : new(default, $"came twice in {zone.Id}. Give the offset, as in --time-zone +01:00", IsAmbiguous: true);
    }

    private static TimeReading Utc(DateTime local, TimeSpan offset) => new(DateTime.SpecifyKind(local - offset, DateTimeKind.Utc));

    [GeneratedRegex("""
        ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\ +)?
        ((?<first>[0-9]{4}|[0-9]{1,2})(?<mark>[-/.])(?<second>[0-9]{1,2})\k<mark>(?<third>[0-9]{4}|[0-9]{1,2})(?![0-9])
          |(?<first>[0-9]{4})(?<second>[0-9]{2})(?<third>[0-9]{2})
          |(?<first>[0-9]{4})年(?<second>[0-9]{1,2})月(?<third>[0-9]{1,2})日
          |(?<first>[0-9]{1,2})(st|nd|rd|th|\.)?[-/\ ]?(?<month>[a-z]{3})[a-z]*\.?[-/,\ ]*(?<third>[0-9]{4}|[0-9]{2})(?![0-9])
          |(?<month>[a-z]{3})[a-z]*\.?[-/\ ]+(?<first>[0-9]{1,2})(st|nd|rd|th)?[-/,\ ]+(?<third>[0-9]{4}))
        ([t_:,\ -]*(?<hour>[0-9]{1,2})[:.h-]?(?<minute>[0-9]{2})([:.-]?(?<seconds>[0-9]{2})([.,](?<fraction>[0-9]+))?)?
          (\ *(?<half>[ap])\.?m\.?)?(\ *(?<zone>[a-z]{0,5}[-+][0-9:]+|[a-z]{1,5}))?)?$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Spelled();

    // The system looks a zone up as a file, so only a zone's name may reach it.
    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_+/ -]{0,63}$")]
    private static partial Regex ZoneName();
}
