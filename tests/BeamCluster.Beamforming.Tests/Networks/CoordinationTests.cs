namespace BeamCluster.Beamforming.Tests;

public class CoordinationTests
{
    [Fact]
    public void Cells_that_all_update_at_once_settle_with_most_of_the_joint_optimums_gain()
    {
        var network = new LockstepNetwork(SampleNetworks.Reference("hex21", 2) with { BackgroundShare = 0.05 });
        var (alone, joint) = (SampleNetworks.Answer("hex21", "beams2", "aloneFair", "fairUserBpsHz"),
            SampleNetworks.Answer("hex21", "beams2", "jointFair", "fairUserBpsHz"));

        var rounds = Enumerable.Range(0, 30).TakeWhile(_ => network.Step() != (0, 0)).Count();

        Assert.InRange(rounds, 2, 20);
        Assert.Equal((0, 0), network.Step());
        Assert.True(network.Score().FairUserBpsHz - alone > 0.7 * (joint - alone));
    }

    [Fact]
    public void A_cells_design_score_moves_as_the_whole_networks_fair_objective_does()
    {
        var (here, there) = (new Panel(new("here", SampleNetworks.Town.PlaceOf(default), 90)),
            new Panel(new("there", SampleNetworks.Town.PlaceOf(new(900, 0)), 270)));
        GroundHotspot[] mine = [At(300, 100, 10), At(400, -150, 20)], theirs = [At(500, -60, 5), At(620, 90, 25)];
        var problem = here.Site.ProblemFor([.. mine.Select((crowd, i) => here.HotspotOf(crowd) with { Section = i })]);
        var (before, after) = (IdleBeam.For(here), Solver.Solve(problem).Weights);
        var myBulletin = new Neighbourhood(here, mine, []).Bulletin(before, [0, 1]);
        var theirBulletin = new Neighbourhood(there, theirs, [new(here, myBulletin)]).Bulletin(IdleBeam.For(there), [0, 1]);

        var coordinated = new Neighbourhood(here, mine, [new(there, CellBulletin.FromBytes(theirBulletin.ToBytes()))]).Coordinate(problem);

        var rise = Solver.DesignScore(coordinated, after, Objective.Fair) - Solver.DesignScore(coordinated, before, Objective.Fair);
        Assert.Equal((SumOfLogRates(after) - SumOfLogRates(before)) / 30, rise, 1e-3);

        double SumOfLogRates(BeamWeights weights) => mine.Concat(theirs).Select((crowd, i) =>
            crowd.Users * Math.Log(
                PlainNetwork.Rate([new(here, weights), new(there, IdleBeam.For(there))], crowd.Position, new(i / 2, i % 2)))).Sum();

        static GroundHotspot At(double eastM, double northM, double users) => new(SampleNetworks.Town.PlaceOf(new(eastM, northM)), users);
    }

    [Fact]
    public void A_neighbour_on_another_carrier_or_with_an_outdated_bulletin_changes_nothing()
    {
        var panel = new Panel(new("c", SampleNetworks.Town.PlaceOf(default), 0));
        GroundHotspot[] crowds = [new(SampleNetworks.Town.PlaceOf(new(0, 300)))];
        var bulletin = new Neighbourhood(panel, crowds, []).Bulletin(IdleBeam.For(panel), [0]);
        var problem = panel.Site.ProblemFor([panel.HotspotOf(crowds[0])]);

        var coordinated = new Neighbourhood(panel, crowds, [
            new(new(panel.Site with { CellId = "low", FrequencyMhz = 800 }), bulletin),
            new(new(panel.Site with { CellId = "rebuilt", Array = AntennaArray.Linear(8) }), bulletin)]).Coordinate(problem);

        Assert.Empty(coordinated.Victims);
        Assert.Equal(problem.Hotspots, coordinated.Hotspots);
    }

    [Fact]
    public void The_margin_outgrows_any_gain_even_from_zero()
    {
        Assert.Equal(0.01, Neighbourhood.Margin(0.01, 3));
        Assert.True(Neighbourhood.Margin(0, 40) > 1);
    }
}
