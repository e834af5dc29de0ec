using System.Globalization;

namespace BeamCluster.Formats;

/// <summary>An axis of a <see cref="LineChart"/>. An end that is not given is the round number beyond the data.</summary>
/// <param name="Title">What it measures, with the unit.</param>
internal sealed record ChartAxis(string Title)
{
    private const int MostSteps = 8;

    public double? Min { get; init; }

    public double? Max { get; init; }

    /// <summary>The distance between ticks. Default: a round number.</summary>
    public double? Step { get; init; }

    /// <summary>One tick for each power of ten. Values that are not above zero are left out.</summary>
    public bool Logarithmic { get; init; }

    public AxisScale Fit(IEnumerable<double> values)
    {
        double[] drawn = [.. values.Select(Straighten).Where(double.IsFinite).DefaultIfEmpty()];
        var low = Min is { } min ? Straighten(min) : drawn.Min();
        var high = Max is { } max ? Straighten(max) : drawn.Max();
        if (!(high - low > 1e-9 * Math.Abs(low)))
            high = low + 1;

        var step = Logarithmic ? Math.Ceiling((high - low) / MostSteps) : Step ?? RoundUp((high - low) / MostSteps);
        low = Min is null ? Math.Floor(low / step + 1e-9) * step : low;
        high = Max is null ? Math.Ceiling(high / step - 1e-9) * step : high;

        var ticks = new List<(double, string)>();
        for (var index = Math.Ceiling(low / step - 1e-9); index <= high / step + 1e-9; index++)
        {
            // Adding zero turns a negative zero into a plain one.
            var value = Logarithmic ? Math.Pow(10, index * step) : index * step + 0.0;
            ticks.Add((value, value.ToString("#,0.#########", CultureInfo.InvariantCulture)));
        }

        return new(value => (Straighten(value) - low) / (high - low), ticks);
    }

    private static double RoundUp(double step)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return power * (step / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    private double Straighten(double value) => Logarithmic ? Math.Log10(value) : value;
}

/// <summary>An axis that has been fitted to its data.</summary>
/// <param name="ShareOf">Where a value lies: 0 at the low end and 1 at the high end.</param>
/// <param name="Ticks">The labelled values.</param>
internal sealed record AxisScale(Func<double, double> ShareOf, IReadOnlyList<(double Value, string Label)> Ticks);
