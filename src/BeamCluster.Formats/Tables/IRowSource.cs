namespace BeamCluster.Formats;

/// <summary>The rows of one kind of file.</summary>
internal interface IRowSource : IDisposable
{
    /// <summary>The kind of file, for the user.</summary>
    string Kind { get; }

    /// <summary>The columns' names. Where every record names its own, the list grows as they are read.</summary>
    IReadOnlyList<string> Header { get; }

    /// <summary>Whether a lost separator would shift a row's values into other columns.</summary>
    bool IsDelimited => false;

    /// <summary>Reads up to and including the header.</summary>
    void FindHeader(HeaderSearch search);

    /// <summary>The next row, valid until the next call; null at the end.</summary>
    Row? Next();

    void IDisposable.Dispose()
    {
    }
}
