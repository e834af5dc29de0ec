namespace BeamCluster.Gateway.Tests;

public sealed class RevisionFloorsTests
{
    [Fact]
    public void No_revision_is_served_after_a_higher_one_of_its_cell()
    {
        var floors = new RevisionFloors();
        (string CellId, long Revision)[] answers = [("a", 5), ("a", 5), ("a", 4), ("b", 1), ("a", 7), ("a", 6)];

        Assert.Equal(
            [true, true, false, true, true, false],
            answers.Select(answer => floors.Admit(new() { CellId = answer.CellId, Revision = answer.Revision })));
    }
}
