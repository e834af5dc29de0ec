namespace BeamCluster.Gateway;

/// <summary>What a token may do. The values are stored.</summary>
[Flags]
internal enum Roles
{
    None = 0,

    /// <summary>Sends reports and hotspots.</summary>
    Ingest = 1,

    /// <summary>Fetches and watches weights, and accepts or rejects them.</summary>
    Controller = 2,

    /// <summary>Reads cells, weights, plans and the cluster's state, without small hotspots.</summary>
    Viewer = 4,

    /// <summary>Reads everything, and runs solves and plans that change no live cell.</summary>
    Planner = 8,

    /// <summary>Does everything.</summary>
    Admin = 16,

    Readers = Viewer | Planner,
    Any = Ingest | Controller | Viewer | Planner | Admin,
}

/// <summary>The API numbers the roles from 1, in the order of their bits.</summary>
internal static class RoleMessages
{
    public static Roles FromMessage(IEnumerable<V1.Role> roles) => roles.Aggregate(Roles.None, (all, role) => all | BitOf(role));

    public static IEnumerable<V1.Role> ToMessage(this Roles roles) =>
        Enum.GetValues<V1.Role>().Where(role => role != V1.Role.Unspecified && roles.HasFlag(BitOf(role)));

    public static string Spell(this Roles roles) => string.Join(", ", roles.ToMessage()).ToLowerInvariant();

    private static Roles BitOf(V1.Role role) => (Roles)(1 << ((int)role - 1));
}
