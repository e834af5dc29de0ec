using System.Net;

namespace BeamCluster.Cluster.Tests;

public sealed class PostgresMembershipTests(SharedPostgres postgres) : IClassFixture<SharedPostgres>
{
    private static readonly DateTime Noon = new(2026, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    [Fact]
    public async Task A_change_needs_the_current_version_and_a_heartbeat_keeps_it()
    {
        using var table = await NewTableAsync();
        var (silo, other) = (Member(1, SiloStatus.Joining), Member(2, SiloStatus.Active));
        var empty = (await table.ReadAll()).Version;

        Assert.False(await table.UpdateRow(silo, "", empty.Next()));
        Assert.True(await table.InsertRow(silo, empty.Next()));
        Assert.False(await table.InsertRow(other, empty.Next()));
        var one = (await table.ReadAll()).Version;
        Assert.False(await table.InsertRow(silo, one.Next()));

        await table.UpdateIAmAlive(new() { SiloAddress = silo.SiloAddress, IAmAliveTime = Noon.AddHours(1) });
        silo.Status = SiloStatus.Active;
        silo.AddSuspector(other.SiloAddress, Noon.AddMinutes(1));
        Assert.True(await table.UpdateRow(silo, one.VersionEtag, one.Next()));

        var read = await table.ReadRow(silo.SiloAddress);
        var entry = Assert.Single(read.Members).Item1;
        Assert.Equal((2, SiloStatus.Active, Noon.AddHours(1)), (read.Version.Version, entry.Status, entry.IAmAliveTime));
        Assert.Equal(silo.SuspectTimes, entry.SuspectTimes);
        Assert.Empty((await table.ReadRow(other.SiloAddress)).Members);
    }

    [Fact]
    public async Task Only_active_silos_are_gateways_and_only_long_dead_ones_are_forgotten()
    {
        using var table = await NewTableAsync();
        var latelyDead = Member(3, SiloStatus.Dead);
        latelyDead.AddSuspector(latelyDead.SiloAddress, Noon.AddHours(2));
        foreach (var silo in (MembershipEntry[])[Member(1, SiloStatus.Active), Member(2, SiloStatus.Dead), latelyDead])
            Assert.True(await table.InsertRow(silo, (await table.ReadAll()).Version.Next()));

        await table.CleanupDefunctSiloEntries(Noon.AddHours(1));

        Assert.Equal([new Uri("gwy.tcp://127.0.0.1:101/5")], await table.GetGateways());
        Assert.Equal([1, 3], (await table.ReadAll()).Members.Select(row => row.Item1.SiloAddress.Endpoint.Port).Order());
        await table.DeleteMembershipTableEntries("beamcluster");
        Assert.Empty((await table.ReadAll()).Members);
    }

    [Theory]
    [InlineData(SiloStatus.ShuttingDown)]
    [InlineData(SiloStatus.Dead)]
    public async Task A_silo_that_is_leaving_or_dead_can_write_no_more(SiloStatus status)
    {
        var (database, silo) = (await postgres.NewDatabaseAsync(), Member(1, SiloStatus.Active));
        using var store = PostgresStore.Open(database, silo.SiloAddress);
        using var table = new PostgresMembership(new() { Postgres = database });
        await table.InsertRow(silo, (await table.ReadAll()).Version.Next());
        await store.WriteAsync(StoreWrite.Put(new("k", "a"), 0, [1]));

        silo.Status = status;
        await table.UpdateRow(silo, "", (await table.ReadAll()).Version.Next());

        Assert.Equal(status == SiloStatus.Dead, await table.IsDeadAsync(silo.SiloAddress));
        await Assert.ThrowsAsync<StoreUnavailableException>(() => store.WriteAsync(StoreWrite.Put(new("k", "a"), 1, [2])));
    }

    [Fact]
    public void Loopback_is_refused_once_a_cluster_spans_hosts()
    {
        var here = Member(1, SiloStatus.Active);
        here.HostName = Dns.GetHostName();
        SiloEndpoints.RefuseLoopbackAcrossHosts(IPAddress.Loopback, [here]);

        var refusal = Assert.Throws<IOException>(() => SiloEndpoints.RefuseLoopbackAcrossHosts(IPAddress.Loopback, [Member(1, SiloStatus.Active)]));
        Assert.Contains("--advertised-address", refusal.Message);
    }

    private static MembershipEntry Member(int port, SiloStatus status) => new()
    {
        SiloAddress = SiloAddress.New(IPAddress.Loopback, port, 5),
        Status = status,
        SiloName = "silo",
        HostName = "another host",
        ProxyPort = 100 + port,
        StartTime = Noon,
        IAmAliveTime = Noon,
    };

    private async Task<PostgresMembership> NewTableAsync()
    {
        var database = await postgres.NewDatabaseAsync();
        PostgresStore.Open(database).Dispose();
        return new(new() { Postgres = database });
    }
}
