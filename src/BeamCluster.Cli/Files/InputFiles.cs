using System.CommandLine;
using BeamCluster.Formats;

namespace BeamCluster.Cli;

/// <summary>Opens the files that a command line names, where - is standard input.</summary>
internal static class InputFiles
{
    public static Argument<string> Argument(string description) => new("FILE") { Description = $"{description} Use - for standard input." };

    public static InputFile OpenInput(this Invocation invocation, string path) =>
        path == "-"
            ? new("standard input", new InterruptibleStream(invocation.Terminal.Input, invocation.Cancellation))
            : InputFile.Open(path);

    /// <summary>Tells the user how a list was understood, and returns its items.</summary>
    public static IReadOnlyList<T> Noted<T>(this ListReading<T> reading, Invocation invocation)
    {
        foreach (var note in reading.Notes)
            invocation.Note(note);
        return reading.Items;
    }

    // A read of standard input cannot be cancelled, so on Ctrl+C it is left behind.
    private sealed class InterruptibleStream(Stream inner, CancellationToken cancellation) : ReadOnlyStream
    {
        private readonly byte[] block = new byte[1 << 16];

        public override int Read(Span<byte> buffer)
        {
            var wanted = Math.Min(buffer.Length, block.Length);
            var read = Task.Run(() => inner.Read(block, 0, wanted), cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
            block.AsSpan(0, read).CopyTo(buffer);
            return read;
        }
    }
}
