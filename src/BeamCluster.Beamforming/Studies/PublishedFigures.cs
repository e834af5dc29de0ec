namespace BeamCluster.Beamforming;

/// <summary>
/// The means of 100 drops in Shahsavari, Hosseini, Ng and Erkip, "Adaptive Hybrid Beamforming with Massive Phased Arrays in
/// Macro-Cellular Networks". Their times are from a 3.1 GHz Core i5, with CVX for the relaxation.
/// </summary>
internal static class PublishedFigures
{
    public static double? UtilityBpsHz(StudyCase of) => of switch
    {
        (StudyCase.Bound, 4, 1, _) => 5.783,
        (StudyCase.Bound, 16, 1, _) => 4.715,
        ("gp", 4, 1, _) => 5.541,
        ("gp", 16, 1, _) => 4.958,
        ("posbc" or StudyCase.RandomPosbc, 4, 1, _) => ByTrials(of, 5.039, 5.505, 5.602, 5.627, 5.637),
        ("posbc" or StudyCase.RandomPosbc, 16, 1, _) => ByTrials(of, 3.617, 4.220, 4.403, 4.498, 4.556),
        ("sdr", 4, 1, _) => ByTrials(of, 5.252, 5.584, 5.609, 5.611, 5.611),
        ("sdr", 16, 1, _) => ByTrials(of, 4.123, 4.521, 4.572, 4.585, 4.587),
        _ => null,
    };

    public static double? GapBpsHz(StudyCase of) => UtilityBpsHz(of with { Method = StudyCase.Bound }) - UtilityBpsHz(of);

    public static double? Seconds(StudyCase of) => of switch
    {
        ("gp", 4, 1, _) => 0.024,
        ("gp", 16, 1, _) => 0.040,
        ("posbc", 4, 1, 1000) => 0.081,
        ("posbc", 16, 1, 1000) => 0.293,
        ("sdr", 4, 1, 1000) => 9.268,
        ("sdr", 16, 1, 1000) => 21.026,
        _ => null,
    };

    private static double? ByTrials(StudyCase of, params double[] figures) =>
        Array.IndexOf(Study.TrialCounts, of.Trials) is >= 0 and var index ? figures[index] : null;
}
