namespace BeamCluster.Beamforming;

/// <summary>One broken rule.</summary>
/// <param name="Field">The field's path, as the API spells it: <c>hotspots[2].users</c>.</param>
/// <param name="Value">The value that it had.</param>
/// <param name="Rule">What it must be.</param>
public sealed record Violation(string Field, string Value, string Rule)
{
    /// <inheritdoc/>
    public override string ToString() => $"{Field} is {Value}, but {Rule}";
}

/// <summary>Input that breaks one or more rules.</summary>
public sealed class InvalidInputException : ArgumentException
{
    internal InvalidInputException(IReadOnlyList<Violation> violations)
        : base(string.Join("; ", violations) + ".") => Violations = violations;

    internal InvalidInputException(string field, object? value, string rule)
        : this([new Violation(field, InputRules.Describe(value), rule)])
    {
    }

    /// <summary>The broken rules, up to the first 20.</summary>
    public IReadOnlyList<Violation> Violations { get; }
}
