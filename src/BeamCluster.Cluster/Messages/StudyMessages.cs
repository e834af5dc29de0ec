using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Studies to and from the API's messages.</summary>
internal static class StudyMessages
{
    /// <exception cref="InvalidInputException">The request breaks a rule.</exception>
    public static Study ToModel(this V1.RunStudyRequest message) => message.Kind != V1.StudyKind.Unspecified && Enum.IsDefined(message.Kind)
        ? new((StudyKind)(message.Kind - 1), message.HasDrops ? message.Drops : null, message.Seed)
        : throw new InvalidInputException("kind", message.Kind, "must be trials, runtime, cdf or patterns");

    public static V1.RunStudyRequest ToMessage(this Study study) =>
        new() { Kind = (V1.StudyKind)(study.Kind + 1), Drops = study.Drops, Seed = study.Seed };

    public static StudySeries ToModel(this V1.StudySeries message) => new(
        new(message.Method, message.HotspotCount, message.BeamCount, message.Trials),
        [.. message.UtilitiesBpsHz],
        [.. message.Seconds],
        message.Beams.Count > 0 ? message.Beams.ToModel() : null);

    public static V1.StudySeries ToMessage(this StudySeries series) => new()
    {
        Method = series.Case.Method,
        HotspotCount = series.Case.Hotspots,
        BeamCount = series.Case.Beams,
        Trials = series.Case.Trials,
        UtilitiesBpsHz = { series.UtilitiesBpsHz },
        Seconds = { series.Seconds },
        Beams = { series.Weights?.ToMessages(Hardware.Ideal) ?? [] },
    };
}
