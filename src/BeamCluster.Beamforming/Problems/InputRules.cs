using System.Globalization;

namespace BeamCluster.Beamforming;

/// <summary>Collects broken rules, so that one error names them all. NaN fails every check.</summary>
internal readonly struct InputRules
{
    private const int MostReported = 20;
    private const int LongestValue = 80;

    private readonly List<Violation> violations;
    private readonly string scope;
    private readonly int index;

    public InputRules()
        : this([], "", -1)
    {
    }

    private InputRules(List<Violation> violations, string scope, int index) => (this.violations, this.scope, this.index) = (violations, scope, index);

    public bool AnyBroken => violations.Count > 0;

    /// <summary>Rules for the fields of a nested message, or of one entry of a list.</summary>
    public InputRules Within(string field, int entry = -1) => new(violations, PathOf(field), entry);

    public void Require(bool holds, string field, object? value, string rule)
    {
        if (!holds && violations.Count < MostReported)
            violations.Add(new(PathOf(field), Describe(value), rule));
    }

    public void Finite(string field, double value)
    {
        if (!double.IsFinite(value))
            Require(false, field, value, "must be a finite number");
    }

    public void Between(string field, double value, double least, double most)
    {
        if (!(value >= least && value <= most))
            Require(false, field, value, $"must be from {Describe(least)} to {Describe(most)}");
    }

    public void Positive(string field, double value, double most)
    {
        if (!(value > 0 && value <= most))
            Require(false, field, value, $"must be above 0 and at most {Describe(most)}");
    }

    /// <summary>Runs a step that checks its own input, and files what it refuses under this scope.</summary>
    public T? Collect<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InvalidInputException refusal)
        {
            foreach (var violation in refusal.Violations.Take(MostReported - violations.Count))
                violations.Add(violation with { Field = PathOf(violation.Field) });
            return default;
        }
    }

    public void ThrowIfBroken()
    {
        if (AnyBroken)
            throw new InvalidInputException([.. violations]);
    }

    public static string Describe(object? value) => value switch
    {
        null => "missing",
        "" => "empty",
        string { Length: > LongestValue } text => $"{text[..LongestValue]}... ({text.Length} characters)",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private string PathOf(string field)
    {
        var parent = index < 0 ? scope : $"{scope}[{index}]";
        return parent.Length == 0 || field.Length == 0 ? parent + field : $"{parent}.{field}";
    }
}
