using System.Runtime.CompilerServices;
using System.Threading.Channels;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Api;

/// <summary>A controller's stream. It remembers its last word on each cell, and repeats it on a new connection.</summary>
internal sealed class ControllerStream(
    WeightsService.WeightsServiceClient service, string controllerId, IReadOnlyDictionary<string, long> appliedRevisions)
{
    private readonly Dictionary<string, ControlWeightsRequest> lastWords = appliedRevisions.ToDictionary(
        pair => pair.Key,
        pair => new ControlWeightsRequest { ControllerId = controllerId, CellId = pair.Key, AppliedRevision = pair.Value });

    private Channel<ControlWeightsRequest> unsent = Channel.CreateUnbounded<ControlWeightsRequest>();

    public async Task RunAsync(
        Reconnection reconnection, Func<Weights, CancellationToken, Task<string?>> apply, CancellationToken cancellation)
    {
        await foreach (var response in reconnection.RunAsync(ConnectAsync, cancellation).ConfigureAwait(false))
        {
            if (response.Weights is not { } weights || !lastWords.TryGetValue(weights.CellId, out var last)
                || weights.Revision == last.RejectedRevision)
                continue;
            var word =
                new ControlWeightsRequest { ControllerId = controllerId, CellId = weights.CellId, AppliedRevision = weights.Revision };
            if (await apply(weights, cancellation).ConfigureAwait(false) is { } reason)
                (word.AppliedRevision, word.RejectedRevision, word.RejectionReason) = (last.AppliedRevision, weights.Revision, reason);
            unsent.Writer.TryWrite(lastWords[weights.CellId] = word);
        }
    }

    private async IAsyncEnumerable<ControlWeightsResponse> ConnectAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        unsent = Channel.CreateUnbounded<ControlWeightsRequest>();
        foreach (var word in lastWords.Values)
            unsent.Writer.TryWrite(word);

        using var lost = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var call = service.ControlWeights(cancellationToken: lost.Token);
        // Writing apart from reading, so that neither side can wait for the other with full buffers.
        var sending = SendAsync(unsent.Reader, call.RequestStream, lost.Token);
        try
        {
            await foreach (var response in call.ResponseStream.ReadAllAsync(cancellation).ConfigureAwait(false))
                yield return response;
        }
        finally
        {
            await lost.CancelAsync().ConfigureAwait(false);
            await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        throw Reconnection.EndedEarly();
    }

    private static async Task SendAsync(
        ChannelReader<ControlWeightsRequest> words, IClientStreamWriter<ControlWeightsRequest> requests, CancellationToken cancellation)
    {
        await foreach (var word in words.ReadAllAsync(cancellation).ConfigureAwait(false))
            await requests.WriteAsync(word, cancellation).ConfigureAwait(false);
    }
}
