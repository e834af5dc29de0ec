namespace BeamCluster.Beamforming;

/// <summary>A group of users on the ground.</summary>
/// <param name="Position">Their centre.</param>
/// <param name="Users">How many there are. Above zero.</param>
/// <param name="RadiusM">Their standard deviation along each ground axis. Zero is a point.</param>
internal readonly record struct GroundHotspot(GeoPoint Position, double Users = 1, double RadiusM = 0)
{
    public void Check(InputRules rules)
    {
        Position.Check(rules);
        rules.Positive("users", Users, Limits.MaxUsers);
        rules.Between("radius_m", RadiusM, 0, CellSite.ReachM);
    }
}
