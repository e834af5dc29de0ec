using BeamCluster.Beamforming;

namespace BeamCluster.Formats;

/// <summary>A stream whose first bytes can be looked at before it is read, also when it is a pipe.</summary>
internal sealed class PeekableStream(Stream inner, string name) : ReadOnlyStream
{
    private readonly byte[] ahead = new byte[8];
    private int start, end;

    public long BytesRead { get; private set; }

    /// <summary>The first bytes: as many as asked for, unless the stream is shorter.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        while (end < count && ReadInner(ahead.AsSpan(end, count - end)) is > 0 and var read)
            end += read;
        return ahead.AsSpan(0, Math.Min(count, end));
    }

    public override int Read(Span<byte> buffer)
    {
        if (start == end)
            return ReadInner(buffer);
        var count = Math.Min(buffer.Length, end - start);
        ahead.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }

    private int ReadInner(Span<byte> buffer)
    {
        try
        {
            var read = inner.Read(buffer);
            BytesRead += read;
            return read;
        }
        catch (InvalidDataException)
        {
            throw new InvalidInputException(name, "damaged or cut short", "must be a whole gzip file");
        }
    }
}
