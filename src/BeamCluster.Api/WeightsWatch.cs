using System.Runtime.CompilerServices;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Api;

/// <summary>A watch that resumes from the revisions that it has seen.</summary>
internal sealed class WeightsWatch(WeightsService.WeightsServiceClient service, IEnumerable<string> cellIds)
{
    private readonly WatchWeightsRequest request = new() { CellIds = { cellIds } };

    public IAsyncEnumerable<WatchWeightsResponse> RunAsync(Reconnection reconnection, CancellationToken cancellation) =>
        reconnection.RunAsync(ConnectAsync, cancellation);

    private async IAsyncEnumerable<WatchWeightsResponse> ConnectAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        using var call = service.WatchWeights(request.Clone(), cancellationToken: cancellation);
        await foreach (var response in call.ResponseStream.ReadAllAsync(cancellation).ConfigureAwait(false))
        {
            if (response.Weights is { } weights)
                request.KnownRevisions[weights.CellId] = weights.Revision;
            yield return response;
        }

        throw Reconnection.EndedEarly();
    }
}
