using System.Globalization;
using BeamCluster.Beamforming;
using Google.Protobuf;
using Grpc.Core;

namespace BeamCluster.Cluster;

/// <summary>A cell's settings before and after an update. They are one object when nothing changed.</summary>
internal readonly record struct CellEdit(CellSettings? Before, CellSettings After);

/// <summary>Changes cells' settings, each change in one transaction however many cells it has.</summary>
internal sealed class CatalogEditor(IStore store, CellCatalog catalog) : IDisposable
{
    public const int MaxCellsInUpdate = 100_000;
    public const int MaxCells = 200_000;

    private const int ChangesKept = 32;

    // All edits swap the catalog's one version, so those of one process take turns rather than collide.
    private readonly SemaphoreSlim turn = new(1);

    /// <summary>Creates or changes all of the cells, or none. <paramref name="scopeOf"/> names a cell's place in the request.</summary>
    /// <exception cref="InvalidInputException">A cell breaks a rule.</exception>
    /// <exception cref="RefusedException">An etag is not current.</exception>
    public async Task<CellEdit[]> UpdateAsync(
        IReadOnlyList<V1.Cell> cells, CellPatch patch, Func<int, string> scopeOf, bool validateOnly, CancellationToken cancellation)
    {
        CellEdit[] edits = [];
        await CommitAsync(
            snapshot =>
            {
                edits = Prepare(snapshot, cells, patch, scopeOf, validateOnly);
                return validateOnly ? [] : [.. edits.Where(edit => edit.Before != edit.After).Select(WriteOf)];
            },
            cancellation);
        return edits;
    }

    /// <exception cref="RefusedException">There is no such cell, or the etag is not current.</exception>
    public Task DeleteAsync(string cellId, string etag, CancellationToken cancellation) => CommitAsync(
        snapshot =>
        {
            var cell = snapshot.Find(cellId) ?? throw RefusedException.NoSuchCell(cellId);
            RequireEtag(cellId, etag, cell);
            return [StoreWrite.Delete(new(CellCatalog.CellKind, cellId), cell.RecordVersion)];
        },
        cancellation);

    public void Dispose() => turn.Dispose();

    private static CellEdit[] Prepare(
        CatalogSnapshot snapshot, IReadOnlyList<V1.Cell> cells, CellPatch patch, Func<int, string> scopeOf, bool validateOnly)
    {
        var version = snapshot.Version + 1;
        var rules = new InputRules();
        var edits = new CellEdit[cells.Count];
        var firstUse = new Dictionary<string, int>();
        for (var i = 0; i < cells.Count; i++)
        {
            var within = rules.Within(scopeOf(i));
            var id = cells[i].CellId;
            if (!firstUse.TryAdd(id, i) && id.Length > 0)
                within.Require(false, "cell_id", id, $"{scopeOf(firstUse[id])} has that id too");
            var before = snapshot.Find(id);
            RequireEtag(id, cells[i].Etag, before);

            var merged = patch.Apply(before?.Message, cells[i]);
            merged.Etag = before?.Etag ?? "";
            if (merged.Equals(before?.Message))
            {
                edits[i] = new(before, before!);
                continue;
            }

            if (!validateOnly)
                merged.Etag = version.ToString(CultureInfo.InvariantCulture);
            edits[i] = new(before, within.Collect(() => new CellSettings(merged, before?.Incarnation ?? version))!);
        }

        rules.ThrowIfBroken();
        var total = snapshot.Cells.Count + edits.Count(edit => edit.Before is null);
        if (total > MaxCells)
            throw new RefusedException(StatusCode.ResourceExhausted, $"That would make {total} cells, but the limit is {MaxCells}.");
        return edits;
    }

    private static StoreWrite WriteOf(CellEdit edit) => StoreWrite.Put(
        new(CellCatalog.CellKind, edit.After.CellId),
        edit.Before?.RecordVersion ?? 0,
        new StoredCell { Cell = edit.After.Message, Incarnation = edit.After.Incarnation }.ToByteArray());

    private static void RequireEtag(string cellId, string etag, CellSettings? cell)
    {
        if (etag.Length > 0 && etag != cell?.Etag)
        {
            var now = cell is null ? "the cell does not exist" : $"it is now {cell.Etag}";
            throw new RefusedException(
                StatusCode.Aborted,
                $"The etag of the cell {InputRules.Describe(cellId)} is given as {InputRules.Describe(etag)}, but {now}. "
                    + "Read the cell again, or leave the etag out.");
        }
    }

    private async Task CommitAsync(Func<CatalogSnapshot, List<StoreWrite>> prepare, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            while (true)
            {
                var snapshot = await catalog.RefreshAsync();
                var writes = prepare(snapshot);
                if (writes.Count == 0)
                    return;
                var listed = writes.Count <= CellCatalog.MostListedChanges ? writes : [];
                var change = new CatalogChange { CellIds = { listed.Select(write => write.Key.Id) } };
                writes.Insert(0, new(CellCatalog.ChangesKey, snapshot.Version, change.ToByteArray(), snapshot.Version + 2 - ChangesKept));
                try
                {
                    await store.WriteAsync(writes);

                    // The change is made, even if the store fails now.
                    await ((Task)catalog.RefreshAsync()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                    return;
                }
                catch (StoreConflictException)
                {
                    cancellation.ThrowIfCancellationRequested();
                }
            }
        }
        finally
        {
            turn.Release();
        }
    }
}
