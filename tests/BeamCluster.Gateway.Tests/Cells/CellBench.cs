using System.Numerics;
using BeamCluster.V1;
using Grpc.Core;

namespace BeamCluster.Gateway.Tests;

/// <summary>A client's view of a server, with geometry of its own so that tests do not lean on the product's.</summary>
public sealed class CellBench(CallInvoker channel)
{
    private const double MetresPerDegree = 111_319.49;
    private const double MetresPerDegreeNorth = 110_574.28;

    private static int cellsMade;

    public CellBench(ChannelBase channel)
        : this(channel.CreateCallInvoker())
    {
    }

    public V1.CellService.CellServiceClient Cells { get; } = new(channel);

    public V1.DemandService.DemandServiceClient Demand { get; } = new(channel);

    public V1.WeightsService.WeightsServiceClient Weights { get; } = new(channel);

    /// <summary>A cell on the equator that faces north, out of reach of the last few hundred made, and re-optimizes promptly.</summary>
    public static Cell NewCell(int beams = 1)
    {
        var number = Interlocked.Increment(ref cellsMade);
        return new()
        {
            CellId = $"cell-{number}",
            Latitude = 0,
            Longitude = 5 + number % 170,
            AzimuthDeg = 0,
            TiltDeg = 0,
            BeamCount = beams,
            Optimization = new() { Interval = new() { Nanos = 20_000_000 } },
        };
    }

    public static Report ReportAt(Cell cell, double bearingDeg, double distanceM = 400, string ueId = "") => new()
    {
        CellId = cell.CellId,
        UeId = ueId,
        Latitude = cell.Latitude + distanceM * double.CosPi(bearingDeg / 180) / MetresPerDegreeNorth,
        Longitude = cell.Longitude + distanceM * double.SinPi(bearingDeg / 180) / MetresPerDegree,
    };

    /// <summary>The same UEs each time, within a degree and 10 m.</summary>
    public static Report[] Crowd(Cell cell, double bearingDeg, int count = 60, string name = "ue") =>
        [.. Enumerable.Range(0, count).Select(i => ReportAt(cell, bearingDeg + (i % 5 - 2) * 0.25, 395 + i % 11, $"{name}-{i}"))];

    /// <summary>A beam's share of full array gain 400 m out, summed from the positions of 4 by 12 elements on a 30 m mast.</summary>
    public static double GainShare(Beam beam, double bearingDeg)
    {
        var length = Math.Sqrt(400 * 400 + 28.5 * 28.5);
        double east = 400 * double.SinPi(bearingDeg / 180) / length, up = -28.5 / length;
        var sum = Complex.Zero;

        // Seen from the front of a panel that faces north, columns count from east to west.
        for (var m = 0; m < 48; m++)
            sum += new Complex(beam.Re[m], beam.Im[m]) * Complex.FromPolarCoordinates(
                1, Math.Tau * (-0.5 * (m % 12) * east + 0.5 * (m / 12) * up));
        return sum.Magnitude * sum.Magnitude / 48;
    }

    public static async Task<string> RefusalAsync(StatusCode expected, Func<Task> call)
    {
        var failure = await Assert.ThrowsAsync<RpcException>(call);
        Assert.True(failure.StatusCode == expected, failure.Message);
        return failure.Status.Detail;
    }

    public static async Task<T> NextAsync<T>(IAsyncStreamReader<T> stream, Func<T, bool>? wanted = null)
    {
        while (await stream.MoveNext(default).WaitAsync(Wait.Deadline))
        {
            if (wanted?.Invoke(stream.Current) ?? true)
                return stream.Current;
        }

        throw new InvalidOperationException("The stream ended.");
    }

    public async Task<Cell> CreateAsync(Cell? cell = null) => (await Cells.UpdateCellAsync(new() { Cell = cell ?? NewCell() })).Cell;

    /// <summary>A cell whose weights follow a crowd, and which has nothing more to do.</summary>
    public async Task<(Cell Cell, Weights Weights)> CreateServingAsync(double bearingDeg, Cell? cell = null)
    {
        cell = await CreateAsync(cell);
        await SendAsync(Crowd(cell, bearingDeg));
        return (cell, (await SettledAsync(cell)).Weights);
    }

    public async Task<UpdateCellResponse> ChangeAsync(Cell cell, Cell change, params string[] mask)
    {
        change.CellId = cell.CellId;
        return await Cells.UpdateCellAsync(new() { Cell = change, UpdateMask = new() { Paths = { mask } } });
    }

    public async Task<Acknowledgement> SendAsync(IEnumerable<Report> reports, string source = "", long sequence = 0) =>
        (await Demand.SendReportsAsync(new() { Batch = new() { Source = source, Sequence = sequence, Reports = { reports } } }))
            .Acknowledgement;

    public async Task<Weights> GetAsync(Cell cell, long revision = 0) =>
        (await Weights.GetWeightsAsync(new() { CellId = cell.CellId, Revision = revision })).Weights;

    public async Task<CellStatus> StatusAsync(Cell cell, bool includeBound = false) =>
        (await Cells.GetCellStatusAsync(new() { CellId = cell.CellId, IncludeBound = includeBound })).Status;

    public Task<CellStatus> SettledAsync(Cell cell) => Wait.ForAsync(() => StatusAsync(cell), status => !status.SolvePending);
}

/// <summary>One server for all the tests that leave it as they found it, apart from cells of their own.</summary>
public sealed class SharedServer : IAsyncLifetime
{
    public TestServer Server { get; private set; } = null!;

    public CellBench Bench { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Bench = new((Server = await TestServer.StartAsync()).Channel);

    public ValueTask DisposeAsync() => Server.DisposeAsync();
}

[CollectionDefinition]
public sealed class OnSharedServer : ICollectionFixture<SharedServer>;
