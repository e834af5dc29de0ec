namespace BeamCluster.Beamforming.Tests;

/// <summary>
/// A network's rates from <see cref="Physics"/> and the documented formulas, for default cells at any carrier, tilt and array size.
/// </summary>
internal static class PlainNetwork
{
    private static readonly double NoiseMw = Math.Pow(10, (-174 + 10 * Math.Log10(20e6) + 9) / 10);

    public static double Rate(IReadOnlyList<Transmitter> cells, GeoPoint user, Service service)
    {
        var carrierMhz = cells[service.Cell].Panel.Site.FrequencyMhz;
        var signalMw = BeamsMw(cells[service.Cell], user)[service.Section];
        var heardMw = cells.Where(cell => cell.Panel.Site.FrequencyMhz == carrierMhz).Sum(cell => BeamsMw(cell, user).Sum());
        return Math.Log2(1 + signalMw / (NoiseMw + heardMw - signalMw));
    }

    public static double[] BeamsMw(Transmitter cell, GeoPoint user)
    {
        var site = cell.Panel.Site;
        var (ahead, right, top) = Physics.Axes(site.AzimuthDeg, site.TiltDeg);
        var mast = Physics.Point(0, 0, site.HeightM);
        var ray = Physics.Seen(user, 1.5, site.Position) - mast;
        var azimuthDeg = double.RadiansToDegrees(Math.Atan2(-(ray * right), ray * ahead));
        var elevationDeg = double.RadiansToDegrees(Math.Asin(ray * top / ray.L2Norm()));
        var elementDbi = site.Array.Count == 1
            ? 17 - Math.Min(Math.Min(12 * Math.Pow(azimuthDeg / 70, 2), 25) + Math.Min(12 * Math.Pow(elevationDeg / 10, 2), 20), 25)
            : 8 - Math.Min(Math.Min(12 * Math.Pow(azimuthDeg / 65, 2), 30) + Math.Min(12 * Math.Pow(elevationDeg / 65, 2), 30), 30);
        var levelDbm = 46 + elementDbi - (128.1 + 37.6 * Math.Log10(Math.Max(ray.L2Norm(), 35) / 1000)) - 20;

        // The model is of the far field, so the phases are taken far out along the same ray.
        var rows = site.Array.Elements.DistinctBy(element => element.Z).Count();
        var antennas = Physics.Rectangle(site, rows, site.Array.Count / rows);
        return [.. Enumerable.Range(0, cell.Weights.BeamCount).Select(beam =>
            Math.Pow(10, levelDbm / 10) * Physics.Gain(
                antennas, cell.Weights.Beam(beam), mast + 1e6 * ray.Normalize(2), Physics.WavelengthM(site)))];
    }

    public static Transmitter[] Of(NetworkPlan plan) => [.. plan.Cells.Select(cell => new Transmitter(new(cell.Site), cell.Weights))];
}
