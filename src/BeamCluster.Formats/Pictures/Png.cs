using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace BeamCluster.Formats;

/// <summary>Writes a raster of up to 256 colours as PNG, which SVG can embed.</summary>
internal static class Png
{
    /// <param name="width">Pixels in a row.</param>
    /// <param name="pixels">Places in the palette, in rows from the top left.</param>
    /// <param name="palette">Colours as #rrggbb.</param>
    public static byte[] Encode(int width, byte[] pixels, IEnumerable<string> palette)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            foreach (var row in pixels.Chunk(width))
                zip.Write([0, .. row]);
        }

        var height = pixels.Length / width;
        const byte BitsPerPixel = 8, IndexedColour = 3;
        return
        [
            0x89, .. "PNG\r\n\u001a\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian((uint)width), .. BigEndian((uint)height), BitsPerPixel, IndexedColour, 0, 0, 0]),
            .. Chunk([.. "PLTE"u8, .. palette.SelectMany(colour => Convert.FromHexString(colour[1..]))]),
            .. Chunk([.. "IDAT"u8, .. packed.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    private static byte[] Chunk(byte[] typeAndData) =>
        [.. BigEndian((uint)typeAndData.Length - 4), .. typeAndData, .. BigEndian(Crc32.HashToUInt32(typeAndData))];

    private static byte[] BigEndian(uint value)
    {
        var bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
