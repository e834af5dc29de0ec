using System.Numerics;

namespace BeamCluster.Beamforming;

/// <summary>
/// A register of floats or doubles. Kernels are written once against this and compiled for each width; the runtime's own
/// interface for that is not public.
/// </summary>
internal interface IWide<TSelf, T>
    where TSelf : unmanaged, IWide<TSelf, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf All(T value);

    /// <summary>left * right + addend, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    static abstract TSelf Max(TSelf left, TSelf right);

    static abstract TSelf Sqrt(TSelf value);

    /// <summary>The natural logarithm.</summary>
    static abstract TSelf Log(TSelf value);

    static abstract T Sum(TSelf value);
}
