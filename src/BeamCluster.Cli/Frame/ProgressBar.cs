using Spectre.Console;

namespace BeamCluster.Cli;

/// <summary>A bar on standard error, drawn only where that is a terminal.</summary>
internal static class ProgressBar
{
    /// <summary>Runs work that reports the share it has done, from 0 to 1, from any thread.</summary>
    public static Task<T> WithProgressAsync<T>(this Invocation invocation, string label, Func<IProgress<double>, Task<T>> work)
    {
        if (!invocation.Terminal.ErrorIsInteractive)
            return work(new Share(null));

        return Terminal.Styled(invocation.Terminal.Error, interactive: true).Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(
                context => work(new Share(context.AddTask(Markup.Escape(Terminal.Printable(label)), maxValue: 1).IsIndeterminate())));
    }

    private sealed class Share(ProgressTask? task) : IProgress<double>
    {
        public void Report(double value) => task?.IsIndeterminate(false).Value(value);
    }
}
