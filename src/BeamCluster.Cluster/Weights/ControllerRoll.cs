using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace BeamCluster.Cluster;

/// <summary>What a cell's controllers last said, at one version of its record. Immutable.</summary>
internal sealed class ControllerRoll(string cellId, StoreEntry? entry)
{
    public const string Kind = "controllers";

    /// <summary>Past this many, the one that has been quiet longest is forgotten.</summary>
    public const int MaxControllers = 16;

    private readonly long version = entry?.Version ?? 0;

    /// <summary>The most recently changed last.</summary>
    public IReadOnlyList<V1.ControllerStatus> All { get; } = entry is null
        ? []
        : StoredControllers.Parser.ParseFrom(entry.Data).Controllers;

    /// <summary>The write that records what a controller says, or null if it said so before.</summary>
    public StoreWrite? With(V1.ControllerStatus said, DateTimeOffset now)
    {
        var status = said.Clone();
        if (All.FirstOrDefault(other => other.ControllerId == said.ControllerId) is { } before)
        {
            // A controller that reconnects names only what it holds. Its rejection stands until it gets past that revision.
            if (said.RejectedRevision == 0 && before.RejectedRevision > said.AppliedRevision)
                (status.RejectedRevision, status.RejectionReason) = (before.RejectedRevision, before.RejectionReason);
            status.UpdateTime = before.UpdateTime;
            if (status.Equals(before))
                return null;
        }

        status.UpdateTime = Timestamp.FromDateTimeOffset(now);
        var others = All.Where(other => other.ControllerId != said.ControllerId).TakeLast(MaxControllers - 1);
        return StoreWrite.Put(new(Kind, cellId), version, new StoredControllers { Controllers = { others, status } }.ToByteArray());
    }
}
