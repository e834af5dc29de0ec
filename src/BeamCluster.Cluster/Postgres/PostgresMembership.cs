using System.Globalization;
using System.Net;
using Npgsql;
using Orleans.Messaging;

namespace BeamCluster.Cluster;

/// <summary>
/// Orleans' list of silos. Every change but a heartbeat is a compare-and-swap on the list's one version, which therefore
/// serves as each row's tag too. It has connections of its own, so that a busy store cannot make a silo look dead.
/// </summary>
internal sealed class PostgresMembership(ClusterSettings settings) : IMembershipTable, IGatewayListProvider, IDisposable
{
    private readonly NpgsqlDataSource pool = PostgresDatabase.Pool(settings.Postgres!, 2);

    public TimeSpan MaxStaleness => TimeSpan.FromSeconds(1);

    public bool IsUpdatable => true;

    public Task InitializeMembershipTable(bool tryInitTableVersion) => Task.CompletedTask;

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public async Task<MembershipTableData> ReadAll()
    {
        using var query = pool.Command("""
            SELECT membership, address, name, host, status, gateway_port, start_time, alive_time, suspected_by, suspect_times
            FROM beamcluster.versions LEFT JOIN beamcluster.members ON true
            """);
        await using var rows = await query.ExecuteReaderAsync();
        var (version, members) = (0, new List<MembershipEntry>());
        while (await rows.ReadAsync())
        {
            version = rows.GetInt32(0);
            if (!rows.IsDBNull(1))
                members.Add(MemberOf(rows));
        }

        var tag = version.ToString(CultureInfo.InvariantCulture);
        return new(members.ConvertAll(member => Tuple.Create(member, tag)), new(version, tag));
    }

    public async Task<MembershipTableData> ReadRow(SiloAddress key)
    {
        var all = await ReadAll();
        return new([.. all.Members.Where(member => member.Item1.SiloAddress.Equals(key))], all.Version);
    }

    /// <summary>Active silos that have shown a sign of life in the last ten probe periods.</summary>
    public async Task<List<MembershipEntry>> ReadLiveSilosAsync(TimeProvider time)
    {
        var lately = time.GetUtcNow().UtcDateTime.AddSeconds(-10 * settings.ProbeTimeoutSeconds);
        return [.. (await ReadAll()).Members.Select(row => row.Item1).Where(silo => silo.Status == SiloStatus.Active && silo.IAmAliveTime > lately)];
    }

    public async Task<bool> IsDeadAsync(SiloAddress silo) => (await ReadRow(silo)).Members is [{ Item1.Status: SiloStatus.Dead }];

    public async Task<IList<Uri>> GetGateways() =>
    [
        .. from row in (await ReadAll()).Members
           let silo = row.Item1
           where silo.Status == SiloStatus.Active
           select SiloAddress.New(new IPEndPoint(silo.SiloAddress.Endpoint.Address, silo.ProxyPort), silo.SiloAddress.Generation).ToGatewayUri(),
    ];

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion) => WriteAsync(entry, tableVersion, exists: false);

    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) => WriteAsync(entry, tableVersion, exists: true);

    public Task UpdateIAmAlive(MembershipEntry entry) =>
        RunAsync("UPDATE beamcluster.members SET alive_time = $2 WHERE address = $1", entry.SiloAddress.ToParsableString(), Utc(entry.IAmAliveTime));

    public Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate) => RunAsync(
        "DELETE FROM beamcluster.members WHERE status = $1 AND $2 > ALL (suspect_times || start_time || alive_time)",
        (int)SiloStatus.Dead,
        beforeDate.UtcDateTime);

    public Task DeleteMembershipTableEntries(string clusterId) => RunAsync("DELETE FROM beamcluster.members");

    public void Dispose() => pool.Dispose();

    private static MembershipEntry MemberOf(NpgsqlDataReader row) => new()
    {
        SiloAddress = SiloAddress.FromParsableString(row.GetString(1)),
        SiloName = row.GetString(2),
        HostName = row.GetString(3),
        Status = (SiloStatus)row.GetInt32(4),
        ProxyPort = row.GetInt32(5),
        StartTime = row.GetDateTime(6),
        IAmAliveTime = row.GetDateTime(7),
        SuspectTimes = [.. row.GetFieldValue<string[]>(8).Select(SiloAddress.FromParsableString).Zip(row.GetFieldValue<DateTime[]>(9), Tuple.Create)],
    };

    private static DateTime Utc(DateTime time) => DateTime.SpecifyKind(time, DateTimeKind.Utc);

    private async Task<bool> WriteAsync(MembershipEntry entry, TableVersion version, bool exists) => await RunAsync(
        """
        WITH swapped AS (
          UPDATE beamcluster.versions SET membership = $2
          WHERE membership = $1 AND $3 = EXISTS (SELECT FROM beamcluster.members WHERE address = $4) RETURNING 1)
        INSERT INTO beamcluster.members AS old SELECT $4, $5, $6, $7, $8, $9, $10, $11, $12 FROM swapped
        ON CONFLICT (address) DO UPDATE SET status = $7, alive_time = greatest(old.alive_time, $10), suspected_by = $11, suspect_times = $12
        """,
        int.Parse(version.VersionEtag, CultureInfo.InvariantCulture),
        version.Version,
        exists,
        entry.SiloAddress.ToParsableString(),
        entry.SiloName ?? "",
        entry.HostName ?? "",
        (int)entry.Status,
        entry.ProxyPort,
        Utc(entry.StartTime),
        Utc(entry.IAmAliveTime),
        (entry.SuspectTimes ?? []).Select(vote => vote.Item1.ToParsableString()).ToArray(),
        (entry.SuspectTimes ?? []).Select(vote => Utc(vote.Item2)).ToArray()) == 1;

    private async Task<int> RunAsync(string sql, params object[] arguments)
    {
        using var command = pool.Command(sql, arguments);
        return await command.ExecuteNonQueryAsync();
    }
}
