using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>A cell and the weights that it sends.</summary>
internal sealed record Transmitter(Panel Panel, BeamWeights Weights)
{
    /// <summary>The weight of an antenna that is not an array.</summary>
    public static BeamWeights FullPower { get; } = new(1, [Complex.One]);

    /// <summary>Each beam's power at a place, in the first entries of <paramref name="beamsMw"/>.</summary>
    public Span<double> PowersAt(in EarthPoint place, Span<Complex> scratch, Span<double> beamsMw)
    {
        var signature = scratch[..Weights.AntennaCount];
        var elementMw = Channel(Panel, place, signature);
        for (var beam = 0; beam < Weights.BeamCount; beam++)
            beamsMw[beam] = elementMw * Weights.Gain(signature, beam);
        return beamsMw[..Weights.BeamCount];
    }

    /// <summary>Writes the signature that the weights as sent see, and returns the power that one element delivers.</summary>
    public static double Channel(Panel panel, in EarthPoint place, Span<Complex> signature)
    {
        var path = panel.LinkTo(panel.Ground.Locate(place));
        panel.Site.Array.WriteSignature(path.Direction, signature);
        panel.Site.Hardware.ApplyTo(signature);
        return Milliwatts(path.LevelDbm);
    }

    public static double Milliwatts(double dbm) => Math.Exp(dbm * (Math.Log(10) / 10));
}
