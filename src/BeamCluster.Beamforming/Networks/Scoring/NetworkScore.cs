namespace BeamCluster.Beamforming;

/// <summary>The cell and the beam that serve a hotspot.</summary>
internal readonly record struct Service(int Cell, int Section);

/// <summary>What a network delivers to its hotspots, while all its cells transmit all the time.</summary>
internal sealed class NetworkScore
{
    private const double EdgeShare = 0.05;

    public NetworkScore(IReadOnlyList<CellSite> sites, IReadOnlyList<GroundHotspot> hotspots, Service[] services, double[] ratesBpsHz)
    {
        (Services, RatesBpsHz) = (services, ratesBpsHz);
        var sectionUsers = SectionUsers(hotspots, services);
        var own = new double[hotspots.Count];
        var ofCells = new double[sites.Count];
        double users = 0, logSum = 0;
        for (var i = 0; i < own.Length; i++)
        {
            own[i] = ratesBpsHz[i] / sectionUsers[services[i]];
            ofCells[services[i].Cell] += hotspots[i].Users * own[i];
            (users, logSum) = (users + hotspots[i].Users, logSum + hotspots[i].Users * Math.Log(own[i]));
        }

        (UserBpsHz, CellBpsHz) = (own, ofCells);
        TotalBpsHz = ofCells.Sum();
        TotalMbps = ofCells.Select((total, cell) => total * sites[cell].BandwidthMhz).Sum();
        FairUserBpsHz = users > 0 ? Math.Exp(logSum / users) : 0;

        var below = 0.0;
        foreach (var i in Enumerable.Range(0, own.Length).OrderBy(i => own[i]).TakeWhile(_ => below < users / 2))
        {
            EdgeUserBpsHz = below < EdgeShare * users ? own[i] : EdgeUserBpsHz;
            MedianUserBpsHz = own[i];
            below += hotspots[i].Users;
        }
    }

    public Service[] Services { get; }

    /// <summary>Each hotspot's r_i: the mean of log2(1 + SINR) over its users.</summary>
    public double[] RatesBpsHz { get; }

    /// <summary>The throughput of one user of each hotspot, a_i r_i / n_i.</summary>
    public double[] UserBpsHz { get; }

    /// <summary>Each cell's part of the total.</summary>
    public double[] CellBpsHz { get; }

    /// <summary>The sum of a_i r_i.</summary>
    public double TotalBpsHz { get; }

    /// <summary>The total, with each cell's part times its bandwidth.</summary>
    public double TotalMbps { get; }

    /// <summary>The fifth percentile over users of their own throughput.</summary>
    public double EdgeUserBpsHz { get; }

    public double MedianUserBpsHz { get; }

    /// <summary>The geometric mean over users of their own throughput.</summary>
    public double FairUserBpsHz { get; }

    public static Dictionary<Service, double> SectionUsers(IReadOnlyList<GroundHotspot> hotspots, Service[] services)
    {
        Dictionary<Service, double> users = [];
        for (var i = 0; i < services.Length; i++)
            users[services[i]] = users.GetValueOrDefault(services[i]) + hotspots[i].Users;
        return users;
    }
}
