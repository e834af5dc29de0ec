namespace BeamCluster.Formats;

/// <summary>Reads lengths of time. A bare number is seconds.</summary>
internal static class Durations
{
    public const string Rule = "must be a length of time, like 500ms, 90s, 15m or 1h";

    public static TimeSpan? Read(string text)
    {
        if (Numbers.Read(text) is not { } number)
            return null;
        var seconds = number.Value * number.Unit switch
        {
            "ms" => 1e-3,
            null or "s" => 1,
            "m" or "min" => 60,
            "h" => 3600,
            "d" => 86_400,
            _ => double.NaN,
        };
        return seconds is >= 0 and < 1e9 ? TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond)) : null;
    }
}
