using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace BeamCluster.Testing;

/// <summary>Waits for conditions, with a deadline that only a real fault reaches.</summary>
public static class Wait
{
    public static readonly TimeSpan Deadline = TimeSpan.FromMinutes(2);

    public static Task UntilAsync(Func<bool> holds, [CallerArgumentExpression(nameof(holds))] string what = "") =>
        UntilAsync(() => Task.FromResult(holds()), what);

    public static Task UntilAsync(Func<Task<bool>> holds, [CallerArgumentExpression(nameof(holds))] string what = "") =>
        ForAsync(holds, held => held, what);

    /// <summary>Reads until the value passes, and returns it.</summary>
    public static async Task<T> ForAsync<T>(Func<Task<T>> read, Func<T, bool> passes, [CallerArgumentExpression(nameof(passes))] string what = "")
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            var value = await read().WaitAsync(Deadline);
            if (passes(value))
                return value;
            if (clock.Elapsed > Deadline)
                throw new TimeoutException($"Waited {Deadline.TotalSeconds} s for: {what}. Last saw: {value}");
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Clamp(clock.ElapsedMilliseconds / 10, 5, 100)));
        }
    }
}
