using System.Runtime.InteropServices;

namespace BeamCluster.Beamforming;

/// <summary>
/// Turns any number of raw locations into hotspots for a plan, as live cells would: each goes to its strongest cell, which
/// clusters them. Locations are pooled in squares, so memory depends on the area covered and not on their number.
/// </summary>
internal sealed class LocationSurvey(SiteIndex index)
{
    private const double FinestSquareM = 4;
    private const int MostSquaresPerCell = 4096;

    private readonly Tally?[] tallies = new Tally?[index.Panels.Count];

    /// <summary>Counts users at a place, unless no cell is within reach of it.</summary>
    public bool TryAdd(GeoPoint place, double users = 1)
    {
        var point = EarthPoint.Of(place);
        var cell = index.Strongest(point);
        if (cell >= 0)
            (tallies[cell] ??= new()).Add(index.Panels[cell].Ground.Locate(point), users);
        return cell >= 0;
    }

    /// <summary>The hotspots, cell after cell.</summary>
    public GroundHotspot[] Hotspots(int mostPerCell = Clustering.DefaultMaxHotspots) =>
        [.. tallies.SelectMany((tally, cell) => Clustering.Cluster(index.Panels[cell], tally?.Positions(), mostPerCell))
            .Select(cluster => cluster.Ground)];

    private sealed class Tally
    {
        private Dictionary<(int East, int North), (double Users, double EastMoment, double NorthMoment)> squares = [];
        private double squareM = FinestSquareM;

        public void Add(GroundOffset offset, double users)
        {
            Pool(offset, users);
            while (squares.Count > MostSquaresPerCell)
            {
                var finer = Positions();
                (squares, squareM) = ([], 2 * squareM);
                foreach (var position in finer)
                    Pool(position.Offset, position.Users);
            }
        }

        public UserPosition[] Positions() =>
            [.. squares.Values.Select(sums => new UserPosition(
                new(sums.EastMoment / sums.Users, sums.NorthMoment / sums.Users), sums.Users))];

        private void Pool(GroundOffset offset, double users)
        {
            var square = ((int)Math.Floor(offset.EastM / squareM), (int)Math.Floor(offset.NorthM / squareM));
            ref var sums = ref CollectionsMarshal.GetValueRefOrAddDefault(squares, square, out _);
            sums = (sums.Users + users, sums.EastMoment + users * offset.EastM, sums.NorthMoment + users * offset.NorthM);
        }
    }
}
