using System.Numerics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Beamforming;

/// <summary>The memory of L-BFGS: the last few steps and how each changed the gradient.</summary>
internal sealed unsafe class CurvatureHistory<TWide, T>
    where TWide : unmanaged, IWide<TWide, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly TWide* steps, falls;
    private readonly T* inverseCurvatures, shares;
    private int length, capacity, count, newest;
    private T scale;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CurvatureHistory(int mostLength, int mostMemory, Arena arena)
    {
        steps = arena.Take<TWide>(mostLength * mostMemory);
        falls = arena.Take<TWide>(mostLength * mostMemory);
        inverseCurvatures = arena.Take<T>(mostMemory);
        shares = arena.Take<T>(mostMemory);
    }

    public bool IsEmpty => count == 0;

    /// <summary>The inverse curvature along the newest step.</summary>
    public T NewestScale => scale;

    public void Reset(int pointLength, int memory) => (length, capacity, count, newest) = (pointLength, memory, 0, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Dot(TWide* left, TWide* right, int length)
    {
        TWide even = default, odd = default;
        nint i = 0;
        for (; i + 1 < length; i += 2)
        {
            even = TWide.MultiplyAdd(left[i], right[i], even);
            odd = TWide.MultiplyAdd(left[i + 1], right[i + 1], odd);
        }

        return TWide.Sum(i < length ? TWide.MultiplyAdd(left[i], right[i], even) + odd : even + odd);
    }

    /// <summary>Remembers a step. The caller has checked that the slope fell along it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(TWide* from, TWide* to, TWide* gradientBefore, TWide* gradientAfter)
    {
        newest = newest + 1 == capacity ? 0 : newest + 1;
        count = Math.Min(count + 1, capacity);
        TWide* step = steps + newest * length, fall = falls + newest * length;
        TWide along = default, squares = default;
        for (nint i = 0; i < length; i++)
        {
            TWide moved = to[i] - from[i], fell = gradientBefore[i] - gradientAfter[i];
            step[i] = moved;
            fall[i] = fell;
            along = TWide.MultiplyAdd(moved, fell, along);
            squares = TWide.MultiplyAdd(fell, fell, squares);
        }

        var curvature = TWide.Sum(along);
        inverseCurvatures[newest] = T.One / curvature;
        scale = curvature / TWide.Sum(squares);
    }

    /// <summary>The two-loop recursion, around a scaled preconditioner. Returns the slope along the direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Direction(TWide* gradient, T innerScale, NullPreconditioner<TWide, T>? preconditioner, TWide* direction)
    {
        var (slot, source) = (newest, (nint)gradient);
        var dot = Dot(steps + slot * length, gradient, length);
        for (var left = count; ; left--)
        {
            shares[slot] = dot * inverseCurvatures[slot];
            var older = slot == 0 ? capacity - 1 : slot - 1;
            var next = left > 1 ? steps + older * length : falls + slot * length;
            dot = AddThenDot((TWide*)source, -shares[slot], falls + slot * length, direction, next);
            source = (nint)direction;
            if (left == 1)
                break;
            slot = older;
        }

        if (preconditioner is not null)
        {
            preconditioner.Apply(direction);
            dot = Dot(falls + slot * length, direction, length);
        }

        var all = TWide.All(innerScale);
        for (nint i = 0; i < length; i++)
            direction[i] *= all;
        dot *= innerScale;

        for (var left = count; left > 0; left--)
        {
            var newer = slot + 1 == capacity ? 0 : slot + 1;
            var next = left > 1 ? falls + newer * length : gradient;
            dot = AddThenDot(direction, shares[slot] - dot * inverseCurvatures[slot], steps + slot * length, direction, next);
            slot = newer;
        }

        return dot;
    }

    // One pass over memory serves a step of the recursion and the dot product that the next step starts with.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private T AddThenDot(TWide* source, T factor, TWide* addend, TWide* result, TWide* next)
    {
        TWide all = TWide.All(factor), even = default, odd = default;
        nint i = 0, end = length;
        for (; i + 1 < end; i += 2)
        {
            TWide first = TWide.MultiplyAdd(all, addend[i], source[i]), second = TWide.MultiplyAdd(all, addend[i + 1], source[i + 1]);
            result[i] = first;
            result[i + 1] = second;
            even = TWide.MultiplyAdd(first, next[i], even);
            odd = TWide.MultiplyAdd(second, next[i + 1], odd);
        }

        if (i < end)
        {
            var last = TWide.MultiplyAdd(all, addend[i], source[i]);
            result[i] = last;
            even = TWide.MultiplyAdd(last, next[i], even);
        }

        return TWide.Sum(even + odd);
    }
}
