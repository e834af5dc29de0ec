namespace BeamCluster.Formats;

/// <summary>A value that a table can hold, and the column names that it goes by.</summary>
/// <param name="name">The plain column name.</param>
/// <param name="usualNames">Other names, between spaces, as <see cref="Spelling.Key"/> writes them. A unit may follow each.</param>
/// <param name="vagueNames">Names that count only where no usual one is there.</param>
internal sealed class Field(string name, string usualNames, string vagueNames = "")
{
    public string Name => name;

    public string[] UsualNames { get; } = usualNames.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public string[] VagueNames { get; } = vagueNames.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Its units; none for text.</summary>
    public Units? Units { get; init; }

    /// <summary>The values that make sense. Where only one reading of 1,800 is among them, that is the one.</summary>
    public (double Least, double Most) Plausible { get; init; } = (-999, 999);

    /// <summary>What goes between the values of joined columns.</summary>
    public char Joint { get; init; } = ' ';
}

/// <summary>The fields of one kind of table.</summary>
/// <param name="What">What the user calls such a file.</param>
/// <param name="Required">The fields without which a line is not the header.</param>
/// <param name="Optional">The others.</param>
internal sealed record Schema(string What, Field[] Required, Field[] Optional)
{
    public IEnumerable<Field> Fields => Required.Concat(Optional);
}
