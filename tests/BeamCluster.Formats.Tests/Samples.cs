using System.IO.Compression;
using System.Security;
using System.Text;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats.Tests;

/// <summary>Makes files in memory.</summary>
internal static class Samples
{
    public static InputFile Text(string text) => Bytes(Encoding.UTF8.GetBytes(text));

    public static InputFile Bytes(byte[] bytes) => new("sample", new MemoryStream(bytes));

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    /// <summary>A workbook whose values are strings, doubles or dates.</summary>
    public static byte[] Workbook(params (string Name, object?[][] Rows)[] sheets)
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Part(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry($"xl/{name}").Open());
                writer.Write(xml);
            }

            var numbered = sheets.Select((sheet, index) => (sheet.Name, sheet.Rows, Id: index + 1)).ToArray();
            Part("workbook.xml", $"""<workbook xmlns="{Main}" xmlns:r="{Links}"><sheets>{string.Concat(numbered.Select(sheet =>
                $"""<sheet name="{sheet.Name}" sheetId="{sheet.Id}" r:id="rId{sheet.Id}"/>"""))}</sheets></workbook>""");
            Part("_rels/workbook.xml.rels", $"""<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{string.Concat(numbered.Select(sheet =>
                $"""<Relationship Id="rId{sheet.Id}" Type="{Links}/worksheet" Target="worksheets/sheet{sheet.Id}.xml"/>"""))}</Relationships>""");
            Part(
                "styles.xml",
                $"""<styleSheet xmlns="{Main}"><cellXfs><xf numFmtId="0"/><xf numFmtId="22" applyNumberFormat="1"/></cellXfs></styleSheet>""");
            foreach (var sheet in numbered)
            {
                var rows = sheet.Rows.Select(
                    (row, line) =>
                        $"""<row r="{line + 1}">{string.Concat(row.Select((value, column) => Cell($"{(char)('A' + column)}{line + 1}", value)))}</row>""");
                Part(
                    $"worksheets/sheet{sheet.Id}.xml",
                    $"""<worksheet xmlns="{Main}"><sheetData>{string.Concat(rows)}</sheetData></worksheet>""");
            }
        }

        return bytes.ToArray();

        static string Cell(string place, object? value) => value switch
        {
            null => "",
            string text => $"""<c r="{place}" t="inlineStr"><is><t>{SecurityElement.Escape(text)}</t></is></c>""",
            DateTime time => $"""<c r="{place}" s="1"><v>{time.ToOADate()}</v></c>""",
            _ => $"""<c r="{place}"><v>{value}</v></c>""",
        };
    }

    public static void IsRefused(Func<object?> read, params string[] parts)
    {
        var message = Assert.Throws<InvalidInputException>(read).Message;
        Assert.All(parts, part => Assert.Contains(part, message));
    }
}
