using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>
/// The cheap test of whether demand has moved: users' shares in bins of about half a beamwidth by 40% of range. A user is
/// split between the four nearest bins, so a small step makes a small change. It takes no trigonometry and no logarithm.
/// </summary>
internal sealed class DemandSketch
{
    // Bins wrap around in a short table. Two that collide can only hide a move from one to the other.
    private const int Slots = 512;
    private const int SlotsPerRange = 167;

    private const float MetresPerStep = (float)(EarthPoint.MeanRadiusM * Math.PI / 180 / PackedReport.StepsPerDegree);
    private const long StepsPerTurn = (long)(360 * PackedReport.StepsPerDegree);

    private readonly float[] users = new float[Slots];
    private readonly PackedReport mast;
    private readonly float metresPerLongitudeStep;
    private readonly int binsPerQuadrant;

    public DemandSketch(CellSite site)
    {
        mast = PackedReport.At(site.Position, 0);
        metresPerLongitudeStep = MetresPerStep * (float)double.CosPi(site.Position.Latitude / 180);
        binsPerQuadrant = (int)Math.Clamp(Math.PI * (site.Array.WidthWavelengths + 0.5), 6, 2000);
    }

    public double Users { get; private set; }

    public void Add(in PackedReport place, double count)
    {
        var steps = (long)place.LongitudeE7 - mast.LongitudeE7;
        steps -= steps > StepsPerTurn / 2 ? StepsPerTurn : steps < -StepsPerTurn / 2 ? -StepsPerTurn : 0;
        float east = steps * metresPerLongitudeStep, north = (place.LatitudeE7 - mast.LatitudeE7) * MetresPerStep;

        // From 0 to 4 around the compass, within a factor of 1.6 of even.
        var slope = east / (Math.Abs(east) + Math.Abs(north) + 1e-3f);
        var bearing = (north >= 0 ? 1 + slope : 3 - slope) * binsPerQuadrant;

        // A float's bits are close to its logarithm to base 2, in fixed point.
        var bits = BitConverter.SingleToInt32Bits(east * east + north * north + 400);
        float across = bearing - (int)bearing, outward = (bits & 0x7FFFFF) / (float)0x800000;

        var (ring, left) = ((bits >> 23) * SlotsPerRange, (int)bearing);
        var right = left + 1 >= 4 * binsPerQuadrant ? 0 : left + 1;
        float far = (float)count * outward, near = (float)count - far;
        users[(ring + left) & (Slots - 1)] += near * (1 - across);
        users[(ring + right) & (Slots - 1)] += near * across;
        users[(ring + SlotsPerRange + left) & (Slots - 1)] += far * (1 - across);
        users[(ring + SlotsPerRange + right) & (Slots - 1)] += far * across;
        Users += count;
    }

    /// <summary>The share of users that would have to change bins to turn one into the other: from 0 to 1.</summary>
    public double DistanceTo(DemandSketch other)
    {
        if (Users == 0 || other.Users == 0)
            return Users == other.Users ? 0 : 1;
        double sum = 0, scale = 1 / Users, otherScale = 1 / other.Users;
        for (var slot = 0; slot < Slots; slot++)
            sum += Math.Abs(users[slot] * scale - other.users[slot] * otherScale);
        return Math.Min(sum / 2, 1);
    }
}
