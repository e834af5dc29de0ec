namespace BeamCluster.Gateway;

/// <summary>Says who may use a route, besides admins. A route without one is closed to all.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class AllowAttribute(Roles roles) : Attribute
{
    /// <summary>For routes that need no token.</summary>
    public static AllowAttribute Anyone { get; } = new(Roles.Any) { WithoutToken = true, ChecksCells = true };

    public Roles Roles => roles | Roles.Admin;

    /// <summary>The route asks <see cref="Caller"/> about each cell that it touches. Otherwise it is closed to tokens limited to some cells.</summary>
    public bool ChecksCells { get; set; }

    public bool WithoutToken { get; set; }
}
