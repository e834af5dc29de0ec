namespace BeamCluster.Beamforming;

/// <summary>From a panel to one place.</summary>
/// <param name="Direction">In the panel's frame.</param>
/// <param name="LevelDbm">What one element at full power delivers there, after its pattern and all losses.</param>
/// <param name="SnrDb">That level over the phone's noise: a hotspot's g.</param>
internal readonly record struct RadioPath(Direction Direction, double LevelDbm, double SnrDb);

/// <summary>A cell's geometry and link budget, with everything that does not depend on the user worked out once. Immutable.</summary>
internal sealed class Panel
{
    private const double ThermalNoiseDbmPerHz = -174;

    private readonly PathLoss pathLoss;
    private readonly double sinBearing, cosBearing, sinTilt, cosTilt, dropM;

    /// <exception cref="InvalidInputException">The site breaks a rule.</exception>
    public Panel(CellSite site)
    {
        var rules = new InputRules();
        site.Check(rules);
        rules.ThrowIfBroken();

        Site = site;
        Ground = new(site.Position);
        pathLoss = new(site.Propagation.PathLoss, site.FrequencyMhz, site.HeightM, site.Propagation.UserHeightM);
        BearingDeg = (site.AzimuthDeg % 360 + 360) % 360;
        (sinBearing, cosBearing) = double.SinCosPi(BearingDeg / 180);
        (sinTilt, cosTilt) = double.SinCosPi(site.TiltDeg / 180);
        dropM = site.HeightM - site.Propagation.UserHeightM;
        NoiseDbm = ThermalNoiseDbmPerHz + 10 * Math.Log10(site.BandwidthMhz * 1e6) + site.Propagation.NoiseFigureDb;
    }

    public CellSite Site { get; }

    /// <summary>The map around the foot of the mast.</summary>
    public GroundFrame Ground { get; }

    /// <summary>The site's azimuth, from 0 to under 360.</summary>
    public double BearingDeg { get; }

    /// <summary>A phone's noise over the cell's band.</summary>
    public double NoiseDbm { get; }

    /// <summary>The direction of a user, in the frame of the turned and tilted panel.</summary>
    public Direction DirectionOf(GroundOffset user)
    {
        var ahead = user.EastM * sinBearing + user.NorthM * cosBearing;
        var clockwise = user.EastM * cosBearing - user.NorthM * sinBearing;
        var up = -dropM - (ahead * ahead + clockwise * clockwise) / (2 * EarthPoint.MeanRadiusM);
        return Direction.FromVector(ahead * cosTilt - up * sinTilt, -clockwise, ahead * sinTilt + up * cosTilt);
    }

    /// <summary>Where a direction meets the users' height, or null if it passes above them or beyond the cell's reach.</summary>
    public GroundOffset? GroundOf(Direction direction)
    {
        var (x, y, z) = direction.ToVector();
        double ahead = x * cosTilt + z * sinTilt, down = x * sinTilt - z * cosTilt;

        // The nearer root of: range * down = drop + (range * level)^2 / (2 * earth radius).
        var discriminant = down * down - 2 * dropM * (ahead * ahead + y * y) / EarthPoint.MeanRadiusM;
        var range = 2 * dropM / (down + Math.CopySign(Math.Sqrt(discriminant), down));
        return range is >= 0 and <= CellSite.ReachM
            ? new(range * (ahead * sinBearing - y * cosBearing), range * (ahead * cosBearing + y * sinBearing))
            : null;
    }

    /// <summary>The level of an isotropic element at full power, after all losses.</summary>
    public double IsotropicLevelDbm(double groundDistanceM) => Site.PowerDbm - pathLoss.Db(groundDistanceM) - Site.Propagation.ExtraLossDb;

    public RadioPath LinkTo(GeoPoint user) => LinkTo(Ground.Locate(user));

    public RadioPath LinkTo(GroundOffset user)
    {
        var direction = DirectionOf(user);
        var level = IsotropicLevelDbm(user.DistanceM) + Site.Array.CommonGainDbi(direction);
        return new(direction, level, Math.Clamp(level - NoiseDbm, Limits.MinSnrDb, Limits.MaxSnrDb));
    }

    /// <summary>A group of users on the ground, as this panel sees it.</summary>
    public Hotspot HotspotOf(GroundHotspot crowd) => HotspotOf(Ground.Locate(crowd.Position), crowd.Users, crowd.RadiusM);

    public Hotspot HotspotOf(GroundOffset centre, double users, double radiusM)
    {
        var link = LinkTo(centre);
        double azimuthVariance = 0, elevationVariance = 0;

        // Four probes, one deviation out along and across the line of sight. Unlike a derivative, they stay bounded under the mast.
        for (var probe = 0; radiusM > 0 && probe < 4; probe++)
        {
            var direction = DirectionOf(centre.Plus(GroundOffset.Towards(centre.BearingDeg + 90 * probe, radiusM)));
            var across = Direction.Wrap(direction.AzimuthDeg - link.Direction.AzimuthDeg);
            var up = direction.ElevationDeg - link.Direction.ElevationDeg;
            azimuthVariance += across * across / 2;
            elevationVariance += up * up / 2;
        }

        return new(link.Direction, link.SnrDb, users)
        {
            AzimuthSpreadDeg = Math.Min(Math.Sqrt(azimuthVariance), Limits.MaxSpreadDeg),
            ElevationSpreadDeg = Math.Min(Math.Sqrt(elevationVariance), Limits.MaxSpreadDeg),
        };
    }
}
