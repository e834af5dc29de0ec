using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BeamCluster.Beamforming;

/// <summary>Zeroed scratch memory, aligned for the widest loads and outside the garbage collector's care.</summary>
internal sealed unsafe class Arena : IDisposable
{
    private const int Alignment = 64;
    private const int SmallestBlockBytes = 32 * 1024;

    // Each block starts with the address of the block before it.
    private void** newestBlock;
    private byte* free;
    private byte* end;

    public long TakenBytes { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TItem* Take<TItem>(long count)
        where TItem : unmanaged
    {
        var bytes = (count * sizeof(TItem) + Alignment - 1) / Alignment * Alignment;
        if (bytes > end - free)
        {
            var size = Math.Max(bytes + Alignment, SmallestBlockBytes);
            var block = (void**)NativeMemory.AlignedAlloc((nuint)size, Alignment);
            *block = newestBlock;
            newestBlock = block;
            free = (byte*)block + Alignment;
            end = (byte*)block + size;
        }

        var items = free;
        free += bytes;
        TakenBytes += bytes;
        NativeMemory.Clear(items, (nuint)bytes);
        return (TItem*)items;
    }

    public void Dispose()
    {
        while (newestBlock != null)
        {
            var block = newestBlock;
            newestBlock = (void**)*block;
            NativeMemory.AlignedFree(block);
        }

        free = end = null;
    }
}
