using System.Runtime.InteropServices;
using BeamCluster.Beamforming;
using Microsoft.Extensions.DependencyInjection;

namespace BeamCluster.Cluster.Tests;

/// <summary>Cells on a real store, without Orleans. Two of one name stand for a grain that is briefly active twice.</summary>
public sealed class LiveCellTests : IAsyncLifetime, IDisposable
{
    private readonly TempFolder folder = new();
    private readonly ServiceProvider services;
    private readonly CellSurroundings around;

    public LiveCellTests()
    {
        services = new ServiceCollection().AddLogging().AddMetrics().AddSingleton(TimeProvider.System).AddSingleton(new ClusterSettings())
            .AddSingleton<IStore>(_ => SqliteStore.Open(folder.Path)).AddSingleton<CellCatalog>().AddSingleton<CatalogEditor>()
            .AddSingleton<SolverPool>().AddSingleton<CellMetrics>().AddSingleton<CellSurroundings>().BuildServiceProvider();
        around = services.GetRequiredService<CellSurroundings>();
    }

    public async ValueTask InitializeAsync() => await UpdateAsync(new() { Latitude = 48, Longitude = 16, AzimuthDeg = 0 });

    public ValueTask DisposeAsync()
    {
        Dispose();
        return default;
    }

    public void Dispose()
    {
        services.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task Two_activations_never_give_one_revision_two_contents()
    {
        var (one, other) = (await ActivateAsync(), await ActivateAsync());
        Assert.Equal(2, (await one.ReviseAsync(drafts => drafts.Pin([], "one"))).Revision);

        await Assert.ThrowsAsync<StoreConflictException>(() => other.ReviseAsync(drafts => drafts.Pin([], "other")));
        Assert.Equal(1, other.Published!.Weights.Revision);
        Assert.Equal(3, (await other.ReviseAsync(drafts => drafts.Pin([], "other"))).Revision);
    }

    [Fact]
    public async Task A_batch_that_two_activations_take_counts_once()
    {
        var (one, other) = (await ActivateAsync(), await ActivateAsync());
        Assert.Empty(await one.IngestAsync(0, Crowd()));

        await Assert.ThrowsAsync<StoreConflictException>(() => other.IngestAsync(0, Crowd()));
        Assert.Equal(10, (await other.IngestAsync(0, Crowd())).Length);
        Assert.Equal(10, (await ActivateAsync()).Demand.AcceptedCount);
    }

    [Fact]
    public async Task A_result_for_outdated_settings_or_from_before_a_pin_is_dropped()
    {
        var cell = await ActivateAsync();
        await cell.IngestAsync(0, Crowd());
        Func<Task>[] changes = [() => UpdateAsync(new() { TiltDeg = 12 }), () => cell.ReviseAsync(drafts => drafts.Pin([], ""))];
        foreach (var change in changes)
        {
            var solve = new CellSolve(cell.Settings!, cell.Demand, cell.Published!);
            var draft = solve.Run(optimize: true, default).Draft!;
            await change();
            Assert.False(await cell.PublishAsync(draft, solve.Settings, solve.Current));
        }
    }

    [Fact]
    public async Task Weights_over_the_power_limit_are_never_stored()
    {
        var cell = await ActivateAsync();
        var draft = cell.Published!.Clone();
        draft.Weights.Beams[0].Re[0] = 0.2;

        await Assert.ThrowsAsync<InvalidOperationException>(() => cell.PublishAsync(draft, cell.Settings!, cell.Published));
        Assert.Equal(1, (await ActivateAsync()).Published!.Weights.Revision);
    }

    [Fact]
    public async Task Plans_are_undone_in_turn_back_to_the_weights_and_mode_before_them()
    {
        var cell = await ActivateAsync();
        var idle = cell.Published!.Weights;
        V1.Beam[] Scaled(double factor) => [.. idle.Beams.Select(
            beam => new V1.Beam { Re = { beam.Re.Select(x => x * factor) }, Im = { beam.Im.Select(x => x * factor) } })];
        var first = await cell.ReviseAsync(drafts => drafts.Pin(Scaled(0.5), "", "first"));
        var second = await cell.ReviseAsync(drafts => drafts.Pin(Scaled(0.25), "", "second"));
        Assert.Same(second, await cell.ReviseAsync(drafts => drafts.Pin(Scaled(0.25), "", "second")));
        Assert.Same(second, await cell.ReviseAsync(drafts => drafts.UndoPlan("first")));

        cell = await ActivateAsync();
        foreach (var (plan, expected) in new[] { ("second", first), ("first", idle) })
        {
            var undone = await cell.ReviseAsync(drafts => drafts.UndoPlan(plan));
            Assert.Equal((expected.Beams, expected.Mode, V1.RevisionReason.PlanUndone), (undone.Beams, undone.Mode, undone.Reason));
        }

        Assert.Equal(5, cell.Published!.Weights.Revision);
    }

    [Fact]
    public async Task A_cell_that_slept_through_its_deletion_and_return_starts_afresh()
    {
        var before = await ActivateAsync();
        await before.IngestAsync(0, Crowd());
        await services.GetRequiredService<CatalogEditor>().DeleteAsync("a", "", default);
        await InitializeAsync();

        var after = await ActivateAsync();
        Assert.Equal((2, 0), (after.Published!.Weights.Revision, after.Demand.Size));
        Assert.Equal(0, (await ActivateAsync()).Demand.Size);
    }

    private static byte[] Crowd() =>
        MemoryMarshal.AsBytes<RoutedReport>([.. Enumerable.Range(0, 10)
            .Select(i => new RoutedReport(PackedReport.At(new GeoPoint(48.004, 16.001), 0), 1, 1, i))]).ToArray();

    private async Task<LiveCell> ActivateAsync()
    {
        var cell = new LiveCell("a", around);
        await cell.ReadyAsync();
        return cell;
    }

    private Task<CellEdit[]> UpdateAsync(V1.Cell cell)
    {
        cell.CellId = "a";
        return services.GetRequiredService<CatalogEditor>().UpdateAsync([cell], new(null), _ => "cell", validateOnly: false, default);
    }
}
