using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>
/// Lets pool threads take registers of a very large product from the thread that needs it. Each register is computed whole
/// by one thread, so the result is the same on any number. The caller works too, and waits only for registers that are under way.
/// </summary>
internal sealed unsafe class SharedProduct<TWide, T> : IThreadPoolWorkItem
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private PackedMatrix<TWide, T> matrix;
    private TWide* input, output;
    private int columns;

    // A helper that comes late finds nothing unclaimed, and touches nothing else; or it finds the next product, whole.
    private int unclaimed, unfinished, queued;

    public void Multiply(PackedMatrix<TWide, T> by, TWide* from, TWide* into, int columnCount, int threads)
    {
        (matrix, columns, unfinished) = (by, columnCount, by.OutputBlocks);
        input = from;
        output = into;
        Volatile.Write(ref unclaimed, by.OutputBlocks);
        while (Volatile.Read(ref queued) < threads - 1)
        {
            Interlocked.Increment(ref queued);
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        Work();
        for (var spin = default(SpinWait); Volatile.Read(ref unfinished) > 0;)
            spin.SpinOnce(sleep1Threshold: -1);
    }

    void IThreadPoolWorkItem.Execute()
    {
        Work();
        Interlocked.Decrement(ref queued);
    }

    private void Work()
    {
        for (int block; (block = Interlocked.Decrement(ref unclaimed)) >= 0;)
        {
            matrix.MultiplyBlock(block, input, output, columns);
            Interlocked.Decrement(ref unfinished);
        }
    }
}
