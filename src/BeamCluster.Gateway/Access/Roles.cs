namespace BeamCluster.Gateway;

/// <summary>What a token may do. The stored form is the name.</summary>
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
