using System.Runtime.InteropServices;

namespace BeamCluster.Beamforming;

/// <summary>Writes arrays of plain values one after another, each behind its length in bytes. They come back bit for bit.</summary>
internal sealed class FlatWriter
{
    private readonly List<byte> bytes = [];

    public FlatWriter Add<T>(params ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var content = MemoryMarshal.AsBytes(values);
        bytes.AddRange(BitConverter.GetBytes(content.Length));
        bytes.AddRange(content);
        return this;
    }

    public FlatWriter AddWeights(BeamWeights[] weights)
    {
        Add<int>([.. weights.Select(each => each.AntennaCount)]);
        foreach (var each in weights)
            Add(each.Values);
        return this;
    }

    public byte[] ToArray() => [.. bytes];
}

/// <summary>Reads what a <see cref="FlatWriter"/> wrote, in the same order.</summary>
internal sealed class FlatReader(byte[] bytes)
{
    private int position;

    public T[] Next<T>()
        where T : unmanaged
    {
        var content = bytes.AsSpan(position + sizeof(int), BitConverter.ToInt32(bytes, position));
        position += sizeof(int) + content.Length;
        return MemoryMarshal.Cast<byte, T>(content).ToArray();
    }

    public BeamWeights[] NextWeights() => [.. Next<int>().Select(antennas => new BeamWeights(antennas, Next<System.Numerics.Complex>()))];
}
