using System.IO.Compression;
using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>A user's file, upload or pipe, unpacked if it is gzipped. What it holds is told by its bytes, never by its name.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly PeekableStream raw;
    private PeekableStream? content;

    /// <param name="name">What messages call it.</param>
    /// <param name="stream">Its bytes. Disposed with it.</param>
    public InputFile(string name, Stream stream)
    {
        Name = name;
        Length = stream.CanSeek && stream.Length > 0 ? stream.Length : null;
        raw = new(stream, name);
    }

    public string Name { get; }

    /// <summary>Null for a pipe.</summary>
    public long? Length { get; }

    public double? ShareRead => (double)raw.BytesRead / Length;

    public PeekableStream Content => content ??= raw.Peek(2) is [0x1F, 0x8B]
        ? new(new GZipStream(raw, CompressionMode.Decompress), Name)
        : raw;

    public static InputFile Open(string path)
    {
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new InvalidInputException(
                path.Length == 0 ? "The file's name" : path, path.Length == 0 ? "" : "a folder", "must name a file");
        }

        if (!File.Exists(path))
            throw new FileNotFoundException($"There is no file {path}.", path);
        // A logger may still be writing it.
        return new(path, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0));
    }

    public void Dispose()
    {
        content?.Dispose();
        raw.Dispose();
    }
}
