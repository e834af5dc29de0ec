namespace BeamCluster.Beamforming;

/// <summary>
/// Another cell's hotspot, which all of this cell's beams disturb. Its SINR is SinrAlone / (1 + g * sum_s |h^H w_s|^2),
/// and it counts in the objective as the cell's own hotspots do.
/// </summary>
/// <param name="Hotspot">As seen from this panel. Its SNR, g, is relative to its noise plus all other interference.</param>
/// <param name="SinrAlone">Its SINR while this cell is silent, as a ratio.</param>
/// <param name="Share">Its share of its own section, which weighs it in the rate objective.</param>
internal sealed record Victim(Hotspot Hotspot, double SinrAlone, double Share);
