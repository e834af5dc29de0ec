using System.Numerics;

namespace BeamCluster.Beamforming.Tests;

/// <summary>Seeded problems of every kind of array, with coincident hotspots, empty sections and SNRs from -40 to 80 dB.</summary>
internal static class AwkwardProblems
{
    public static Problem Draw(int seed, int? beamCount = null)
    {
        var random = new Random(seed);
        var array = random.Next(5) switch
        {
            0 => AntennaArray.Linear(1),
            1 => AntennaArray.Linear(random.Next(2, 20)),
            2 => AntennaArray.Circular(random.Next(3, 17), facingOutward: true, pattern: ElementPattern.Tr38901),
            _ => AntennaArray.Rectangular(random.Next(1, 5), random.Next(1, 9)),
        };
        var beams = beamCount ?? random.Next(1, 5);
        var (lowestSnrDb, highestSnrDb) = new[] { (-40, -40), (80, 80), (-40, 80), (0, 30) }[random.Next(4)];
        var spreadDeg = random.Next(5) == 0 ? 2 : 0;
        var hotspots = new Hotspot[random.Next(1, 10)];
        for (var i = 0; i < hotspots.Length; i++)
        {
            var direction = i > 0 && random.Next(4) == 0 ? hotspots[i - 1].Direction : new(Between(-180, 180), Between(-60, 20));
            hotspots[i] = new(direction, Between(lowestSnrDb, highestSnrDb), random.Next(1, 50))
            {
                Section = random.Next(beams),
                AzimuthSpreadDeg = spreadDeg,
            };
        }

        var hardware = random.Next(6) switch
        {
            0 => new() { PhaseBits = 3, GainStepDb = 1, GainRangeDb = 20 },
            1 => new() { FailedElements = [random.Next(array.Count)] },
            2 => new() { Calibration = [.. array.Elements.Select(_ => Complex.FromPolarCoordinates(Between(0.5, 2), Between(0, 6)))] },
            _ => Hardware.Ideal,
        };
        return new(array, beams, hotspots) { Hardware = hardware };

        double Between(double least, double most) => least + (most - least) * random.NextDouble();
    }
}
