using System.Threading.Channels;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Gateway;

/// <summary>
/// What one controller says on its stream. Recording it runs apart from reading it, so a failed store holds up no weights.
/// </summary>
internal sealed class ControllerSession(
    WeightsWatch watch, CellCatalog catalog, CellGrains cells, TimeProvider clock, ServerCallContext context)
{
    public const int MaxReasonLength = 1000;

    private const int Recorders = 64;

    // The newest word on each cell that is not stored yet. A cell stays here while its word is being stored, which keeps them in order.
    private readonly Dictionary<string, ControllerStatus> unrecorded = [];
    private readonly Channel<string> due = Channel.CreateUnbounded<string>();
    private string controllerId = "";

    /// <summary>Ends once the controller has closed its side and all that it said is stored.</summary>
    public async Task ListenAsync(IAsyncStreamReader<ControlWeightsRequest> requests, CancellationToken cancellation)
    {
        var options = new ParallelOptions { MaxDegreeOfParallelism = Recorders, CancellationToken = cancellation };
        var recording = Parallel.ForEachAsync(due.Reader.ReadAllAsync(cancellation), options, RecordAsync);
        try
        {
            while (await requests.MoveNext(cancellation))
                await HearAsync(requests.Current);
        }
        finally
        {
            due.Writer.Complete();
        }

        await recording;
    }

    private async Task HearAsync(ControlWeightsRequest said)
    {
        var rules = new InputRules();
        if (controllerId.Length == 0)
            rules.Name("controller_id", controllerId = said.ControllerId);
        else if (said.ControllerId.Length > 0 && said.ControllerId != controllerId)
            rules.Require(false, "controller_id", said.ControllerId, $"this stream is that of {controllerId}");
        var (applied, rejected, reason) = (said.AppliedRevision, said.RejectedRevision, said.RejectionReason);
        rules.Require(applied >= 0, "applied_revision", applied, "must not be negative");
        rules.Require(rejected >= 0, "rejected_revision", rejected, "must not be negative");
        rules.Require(rejected == 0 || rejected != applied, "rejected_revision", rejected, "must differ from applied_revision");
        rules.Require(reason.Length == 0 || rejected != 0, "rejected_revision", null, "is required with a rejection_reason");
        rules.Require(reason.Length <= MaxReasonLength, "rejection_reason", reason, $"must have at most {MaxReasonLength} characters");
        rules.ThrowIfBroken();

        var cellId = context.CellId(said.CellId);
        if (catalog.Current.Find(cellId) is null)
            await catalog.ReadAsync();
        watch.Add(cellId, revision => revision == applied || revision == rejected);
        if (watch.Count > catalog.Current.Cells.Count + WeightsService.MaxAbsentCells)
            throw new RefusedException(
                StatusCode.ResourceExhausted, $"A stream may name at most {WeightsService.MaxAbsentCells} cells that do not exist.");

        var status = new ControllerStatus
        {
            ControllerId = controllerId,
            AppliedRevision = applied,
            RejectedRevision = rejected,
            RejectionReason = reason,
        };
        lock (unrecorded)
        {
            if (unrecorded.TryAdd(cellId, status))
                due.Writer.TryWrite(cellId);
            else
                unrecorded[cellId] = status;
        }
    }

    private async ValueTask RecordAsync(string cellId, CancellationToken cancellation)
    {
        for (var failures = 0; ;)
        {
            ControllerStatus status;
            lock (unrecorded)
                status = unrecorded[cellId];
            try
            {
                if (catalog.Current.Find(cellId) is not null)
                    await cells[cellId].NoteControllerAsync(status).WaitAsync(cancellation);
            }
            catch (RefusedException)
            {
                // The cell was deleted, and the watch says so.
            }
            catch (Exception failure) when (CellGrains.IsPassing(failure) || failure is StoreUnavailableException)
            {
                await Task.Delay(CellGrains.Backoff(failures++), clock, cancellation);
                continue;
            }

            lock (unrecorded)
            {
                if (ReferenceEquals(unrecorded[cellId], status) && unrecorded.Remove(cellId))
                    return;
            }
        }
    }
}
