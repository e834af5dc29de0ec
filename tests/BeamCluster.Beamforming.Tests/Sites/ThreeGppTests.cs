using System.Globalization;

namespace BeamCluster.Beamforming.Tests;

/// <summary>
/// Against the expected values of ns-3's and SHARC's tests. Their angles run counter-clockwise from east, and down from the zenith.
/// </summary>
public class ThreeGppTests
{
    [Fact]
    public void Path_loss_matches_ns3()
    {
        foreach (var row in Rows("pathloss.csv", 16))
        {
            var model = Enum.Parse<PathLossModel>(row[0] + (row[1] == "true" ? "Los" : "Nlos"), ignoreCase: true);
            Assert.Equal(Number(row[6]), new PathLoss(model, 1000 * Number(row[2]), Number(row[3]), Number(row[4]))
                .Db(Number(row[5])), 0.01);
        }
    }

    [Fact]
    public void Element_and_array_gain_match_ns3()
    {
        foreach (var row in Rows("array_gain.csv", 16))
        {
            var pattern = row[0] == "isotropic" ? ElementPattern.Isotropic : ElementPattern.Tr38901;
            var array = AntennaArray.Rectangular((int)Number(row[1]), (int)Number(row[2]), Number(row[4]), Number(row[3]), pattern);
            var direction = InPanel(Number(row[5]), Number(row[6]), Number(row[7]), Number(row[8]));
            var weights = Solver.Solve(new(array, 1, [new(direction, 0)]), new() { Method = Method.Sbc }).Weights;

            Assert.Equal(
                Number(row[9]), array.CommonGainDbi(direction) + 10 * Math.Log10(weights.Gain(array.Signature(direction), 0)), 1e-3);
        }
    }

    [Fact]
    public void The_panels_rotation_matches_SHARC()
    {
        foreach (var row in Rows("gcs_to_lcs.csv", 18))
        {
            var direction = InPanel(Number(row[0]), Number(row[1]), Number(row[2]), Number(row[3]));

            Assert.Equal(Number(row[5]), 90 - direction.ElevationDeg, 1e-3);
            Assert.Equal(0, Direction.Wrap(Number(row[4]) + direction.AzimuthDeg), 1e-3);
        }
    }

    // The user stands 10 m from the panel, at whatever height the zenith angle asks for.
    private static Direction InPanel(double bearingCcwDeg, double downtiltDeg, double phiDeg, double thetaDeg)
    {
        var (sin, cos) = double.SinCosPi(thetaDeg / 180);
        var site = new CellSite("c", new(10, 20), 90 - bearingCcwDeg)
        {
            TiltDeg = downtiltDeg,
            Propagation = new(UserHeightM: 30 + 10 * cos),
        };
        return new Panel(site).DirectionOf(GroundOffset.Towards(90 - phiDeg, 10 * sin));
    }

    private static string[][] Rows(string name, int count)
    {
        string[][] rows = [.. File.ReadLines(Repository.OutsideData($"3gpp/{name}")).Skip(1).Select(line => line.Split(','))];
        Assert.Equal(count, rows.Length);
        return rows;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
