using System.Globalization;
using System.IO.Compression;
using BeamCluster.Beamforming;
using ExcelDataReader;

namespace BeamCluster.Formats;

/// <summary>The one sheet of an Excel workbook that has the header.</summary>
internal sealed class SheetRows : IRowSource
{
    // The library holds a workbook's shared texts in memory, and streams its sheets.
    private const long MostSharedBytes = 128 << 20;
    private const long MostSheetBytes = 2L << 30;

    private readonly string name;
    private readonly string? wantedSheet;
    private readonly IExcelDataReader workbook;
    private readonly Row row = new();
    private long line;
    private bool firstRowWaits;

    public SheetRows(InputFile file, string? sheet)
    {
        (name, wantedSheet) = (file.Name, sheet);
        var copy = new MemoryStream();
        var block = new byte[1 << 16];
        while (file.Content.Read(block) is > 0 and var read)
        {
            copy.Write(block, 0, read);
            if (copy.Length > 2 * MostSharedBytes)
                throw TooLarge();
        }

        // The library needs the code pages that TextEncodings registers.
        var western = TextEncodings.Western;
        workbook = Guarded(() =>
        {
            RefuseIfHuge(copy);
            copy.Position = 0;
            return ExcelReaderFactory.CreateReader(copy, new() { FallbackEncoding = western });
        });
    }

    public string Kind => $"sheet \"{workbook.Name}\" of a workbook";

    public IReadOnlyList<string> Header { get; private set; } = [];

    public static bool StartsLikeWorkbook(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];

    public void FindHeader(HeaderSearch search)
    {
        List<string> all = [], fitting = [];
        do
        {
            all.Add(workbook.Name);
            var wanted = wantedSheet?.Equals(
                workbook.Name, StringComparison.OrdinalIgnoreCase) ?? workbook.VisibleState is "visible" or null;
            if (wanted && FindInSheet(search))
                fitting.Add(workbook.Name);
        }
        while (Guarded(workbook.NextResult));

        if (wantedSheet is not null && !all.Contains(wantedSheet, StringComparer.OrdinalIgnoreCase))
            throw new InvalidInputException("--sheet", wantedSheet, $"must be a sheet of {name}: {string.Join(", ", all)}");
        if (fitting.Count == 0)
            throw search.NotFound();
        if (fitting.Count > 1)
        {
            throw new InvalidInputException(
                name, $"a workbook with {fitting.Count} such tables", $"must have one. Choose with --sheet: {string.Join(", ", fitting)}");
        }

        workbook.Reset();
        while (workbook.Name != fitting[0] && Guarded(workbook.NextResult))
            continue;
        FindInSheet(search);
    }

    public Row? Next()
    {
        if (firstRowWaits)
        {
            firstRowWaits = false;
            return row;
        }

        return Guarded(ReadRow) ? row : null;
    }

    public void Dispose() => workbook.Dispose();

    private bool FindInSheet(HeaderSearch search)
    {
        search.Restart();
        (line, firstRowWaits) = (0, false);
        while (!search.Exhausted && Next() is not null)
        {
            if (search.Offer(row) is { } found)
            {
                (Header, firstRowWaits) = found;
                return true;
            }

            search.Pass(string.Concat(row.ToArray()));
        }

        return false;
    }

    private bool ReadRow()
    {
        if (!workbook.Read())
            return false;
        row.Start(++line);
        for (var column = 0; column < workbook.FieldCount; column++)
        {
            var value = workbook.GetValue(column);
            row.Add(
                value switch
                {
                    // A time of day is stored as a date in the calendar's first days.
                    DateTime time => time.ToString(
                        time.Year < 1905 ? "HH:mm:ss.FFF" : "yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
                    double number when double.IsInteger(number) && Math.Abs(number) < 1e15 => number.ToString(
                        "F0", CultureInfo.InvariantCulture),
                    _ => Convert.ToString(value, CultureInfo.InvariantCulture),
                },
                value is double);
        }

        return true;
    }

    private void RefuseIfHuge(MemoryStream bytes)
    {
        if (bytes.GetBuffer()[0] != 'P')
            return;
        using var archive = new ZipArchive(bytes, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Any(part => part.Length > (IsSheet(part) ? MostSheetBytes : MostSharedBytes)))
            throw TooLarge();

        static bool IsSheet(ZipArchiveEntry part) => part.FullName.Contains("worksheets/", StringComparison.Ordinal);
    }

    private InvalidInputException TooLarge() =>
        new(name, "a very large workbook", "must be under 256 MB, with under 128 MB of text. Save it as CSV");

    // A damaged workbook makes the library throw exceptions of many kinds.
    private T Guarded<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception exception) when (exception is not InvalidInputException)
        {
            throw new InvalidInputException(
                name, "an archive, or a damaged or locked workbook", "must be an Excel workbook. Unpack it, or save it as xlsx or CSV");
        }
    }
}
