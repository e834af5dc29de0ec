using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace BeamCluster.Testing;

/// <summary>A program that a test runs, with what it has printed. Disposing kills it.</summary>
public sealed class ChildProcess : IAsyncDisposable
{
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();

    public ChildProcess(IEnumerable<string> commandLine, IReadOnlyDictionary<string, string>? environment = null, string? folder = null)
    {
        var start = new ProcessStartInfo(commandLine.First(), commandLine.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;

        Process = Process.Start(start)!;
        Process.OutputDataReceived += (_, line) => Append(output, line.Data);
        Process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    /// <summary>The <c>beamcluster</c> command, which is beside the tests of any project that references it.</summary>
    public static string BeamCluster { get; } = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "beamcluster.exe" : "beamcluster");

    public Process Process { get; }

    public string Output => Read(output);

    public string Errors => Read(errors);

    /// <summary>Runs a program to its end, with nothing on its standard input.</summary>
    public static async Task<(int ExitCode, string Output, string Errors)> RunAsync(params string[] commandLine)
    {
        await using var child = new ChildProcess(commandLine);
        child.Process.StandardInput.Close();
        return (await child.ExitAsync(), child.Output, child.Errors);
    }

    public async Task<int> ExitAsync()
    {
        await Process.WaitForExitAsync().WaitAsync(Wait.Deadline);
        return Process.ExitCode;
    }

    /// <summary>Sends a Unix signal by its name: TERM, STOP, CONT.</summary>
    public Task SignalAsync(string signal) =>
        RunAsync("sh", "-c", "kill -s \"$0\" \"$1\"", signal, Process.Id.ToString(CultureInfo.InvariantCulture));

    /// <summary><c>kill -9</c>.</summary>
    public Task KillAsync()
    {
        Process.Kill();
        return ExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        if (!Process.HasExited)
            Process.Kill(entireProcessTree: true);
        await ExitAsync();
    }

    private static void Append(StringBuilder text, string? line)
    {
        if (line is null)
            return;
        lock (text)
            text.Append(line).Append('\n');
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}
