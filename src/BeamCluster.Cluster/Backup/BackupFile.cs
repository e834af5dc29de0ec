using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;

namespace BeamCluster.Cluster;

/// <summary>
/// A store's entries as one file. Inside gzip: a signature and the store's format; each entry behind a true byte; a false
/// byte; and the SHA-256 of the entries.
/// </summary>
internal static class BackupFile
{
    private static ReadOnlySpan<byte> Signature => "BeamCluster backup\n"u8;

    /// <summary>Writes the entries, and returns how many there were.</summary>
    public static async Task<long> WriteAsync(Stream file, IAsyncEnumerable<StoreEntry> entries, int format = StoreFormat.Version)
    {
        await using var writer = new BinaryWriter(new BufferedStream(new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true), 1 << 16));
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        writer.Write(Signature);
        writer.Write(format);
        var count = 0L;
        await foreach (var entry in entries)
        {
            writer.Write(true);
            writer.Write(entry.Key.Kind);
            writer.Write(entry.Key.Id);
            writer.Write(entry.Version);
            writer.Write(entry.Data.Length);
            writer.Write(entry.Data);
            hash.Append(entry);
            count++;
        }

        writer.Write(false);
        writer.Write(hash.GetHashAndReset());
        return count;
    }

    /// <summary>Whether a file starts as a backup does, or is empty.</summary>
    public static bool IsOne(string path)
    {
        try
        {
            using var reader = Open(path);
            return new FileInfo(path).Length == 0 || ReadSignature(reader);
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    /// <summary>Reads the entries. Only reaching their end shows that the file is whole.</summary>
    /// <exception cref="StoreOpenException">It is no backup, is damaged, or is newer than this release.</exception>
    public static IEnumerable<StoreEntry> Read(string path)
    {
        using var reader = Open(path);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var format = Guarded(path, () => ReadSignature(reader) ? reader.ReadInt32() : throw new InvalidDataException());
        StoreFormat.RefuseIfNewer(format, path);
        while (Guarded(path, () => ReadEntry(reader, hash)) is { } entry)
            yield return entry;
    }

    private static BinaryReader Open(string path) => new(new BufferedStream(new GZipStream(File.OpenRead(path), CompressionMode.Decompress), 1 << 16));

    private static bool ReadSignature(BinaryReader reader) => reader.ReadBytes(Signature.Length).SequenceEqual(Signature);

    private static StoreEntry? ReadEntry(BinaryReader reader, IncrementalHash hash)
    {
        if (!reader.ReadBoolean())
            return reader.ReadBytes(SHA256.HashSizeInBytes).SequenceEqual(hash.GetHashAndReset()) ? null : throw new InvalidDataException();

        var (key, version, length) = (new StoreKey(reader.ReadString(), reader.ReadString()), reader.ReadInt64(), reader.ReadInt32());
        // Neither store can hold a gigabyte in one value.
        var entry = new StoreEntry(key, version, length is >= 0 and < 1 << 30 ? reader.ReadBytes(length) : throw new InvalidDataException());
        hash.Append(entry);
        return entry;
    }

    private static void Append(this IncrementalHash hash, StoreEntry entry)
    {
        hash.AppendData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{entry.Key.Kind}\0{entry.Key.Id}\0{entry.Version}\0{entry.Data.Length}\0")));
        hash.AppendData(entry.Data);
    }

    private static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception damage) when (damage is InvalidDataException or IOException or FormatException)
        {
            throw new StoreOpenException($"{path} is not a whole BeamCluster backup: it is damaged, cut short, or another kind of file.", damage)
            {
                IsWrongPlace = true,
            };
        }
    }
}
