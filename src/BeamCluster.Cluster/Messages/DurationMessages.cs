using System.Globalization;
using BeamCluster.Beamforming;
using Google.Protobuf.WellKnownTypes;

namespace BeamCluster.Cluster;

/// <summary>Reads durations, which a client may have filled with anything.</summary>
internal static class DurationMessages
{
    /// <summary>The duration, or null if it is absent or breaks the rule.</summary>
    public static TimeSpan? Duration(this InputRules rules, string field, Duration? message, TimeSpan least, TimeSpan most)
    {
        if (message is null)
            return null;
        var seconds = message.Seconds + message.Nanos / 1e9;
        if (seconds >= least.TotalSeconds && seconds <= most.TotalSeconds)
            return TimeSpan.FromSeconds(seconds);
        rules.Require(false, field, Text(seconds), $"must be from {Text(least.TotalSeconds)} to {Text(most.TotalSeconds)}");
        return null;

        static string Text(double seconds) => string.Create(CultureInfo.InvariantCulture, $"{seconds}s");
    }
}
