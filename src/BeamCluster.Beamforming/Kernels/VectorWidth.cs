using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace BeamCluster.Beamforming;

/// <summary>Makes something that is generic over the register type.</summary>
internal interface IWideFactory<out TResult>
{
    TResult Create<TWide, T>()
        where TWide : unmanaged, IWide<TWide, T>
        where T : unmanaged, IFloatingPointIeee754<T>;
}

/// <summary>Picks the register width at run time.</summary>
internal static class VectorWidth
{
    /// <summary>The widest that this processor has, or 0 without vector instructions.</summary>
    /// <remarks>The runtime calls 512 bits unaccelerated on processors that slow their clock for them; dense kernels gain even there.</remarks>
    public static int BestBits { get; } =
        Avx512F.IsSupported ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 0;

    public static TResult Create<T, TResult>(IWideFactory<TResult> factory, int? bits = null)
        where T : unmanaged, IFloatingPointIeee754<T> => (bits ?? BestBits) switch
        {
            512 => factory.Create<Wide512<T>, T>(),
            256 => factory.Create<Wide256<T>, T>(),
            128 => factory.Create<Wide128<T>, T>(),
            _ => factory.Create<Narrow<T>, T>(),
        };
}
