using Npgsql;

namespace BeamCluster.Cluster;

/// <summary>Creates the tables, and brings those of an older release up to date.</summary>
internal static class PostgresSchema
{
    private const long MigrationLock = 0x6265616d_636c7573;

    /// <summary>Step n leads from schema n to n + 1. A released step is never edited, and each leaves the release before it able to run.</summary>
    public static IReadOnlyList<string> Steps { get; } =
    [
        """
        CREATE SCHEMA IF NOT EXISTS beamcluster;
        CREATE TABLE beamcluster.versions (schema integer NOT NULL, format integer NOT NULL, membership integer NOT NULL);
        INSERT INTO beamcluster.versions VALUES (0, 0, 0);

        CREATE TABLE beamcluster.members (
          address text PRIMARY KEY, name text NOT NULL, host text NOT NULL, status integer NOT NULL, gateway_port integer NOT NULL,
          start_time timestamptz NOT NULL, alive_time timestamptz NOT NULL, suspected_by text[] NOT NULL, suspect_times timestamptz[] NOT NULL);

        -- Free space in each page lets a version change without touching the index.
        CREATE TABLE beamcluster.records (
          kind text COLLATE "C", id text COLLATE "C", version bigint NOT NULL, PRIMARY KEY (kind, id)) WITH (fillfactor = 50);
        CREATE TABLE beamcluster.entries (
          kind text COLLATE "C", id text COLLATE "C", version bigint, data bytea NOT NULL, PRIMARY KEY (kind, id, version));
        ALTER TABLE beamcluster.entries ALTER data SET STORAGE EXTERNAL;

        -- Returns the versions that it found, and writes only if all are as expected. A new version of 0 deletes a record.
        -- It is one statement, so a silo that freezes never holds a lock. The plans must suit tables that were empty when planned.
        CREATE FUNCTION beamcluster.compare_and_swap(
          silo text, kinds text[], ids text[], expected bigint[], versions bigint[], keep_from bigint[],
          entry_kinds text[], entry_ids text[], entry_versions bigint[], entry_data bytea[])
        RETURNS bigint[] LANGUAGE plpgsql
        SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off SET plan_cache_mode = force_generic_plan
        AS $$
        DECLARE
          actual bigint[];
        BEGIN
          -- From status 4 a silo is leaving or dead. Its cells start elsewhere from what is stored, and would not notice a later write.
          IF (SELECT status FROM beamcluster.members WHERE address = silo FOR SHARE) >= 4 THEN
            RAISE EXCEPTION 'the silo % has left the cluster', silo;
          END IF;

          SELECT array_agg(coalesce((SELECT r.version FROM beamcluster.records r WHERE r.kind = w.kind AND r.id = w.id FOR UPDATE), 0) ORDER BY w.n)
            INTO actual FROM unnest(kinds, ids) WITH ORDINALITY w(kind, id, n);
          IF actual <> expected THEN
            RETURN actual;
          END IF;

          INSERT INTO beamcluster.records SELECT w.kind, w.id, w.new FROM unnest(kinds, ids, expected, versions) w(kind, id, old, new)
            WHERE w.old = 0 AND w.new > 0;
          UPDATE beamcluster.records r SET version = w.new FROM unnest(kinds, ids, expected, versions) w(kind, id, old, new)
            WHERE r.kind = w.kind AND r.id = w.id AND w.old > 0 AND w.new > 0;
          DELETE FROM beamcluster.records r USING unnest(kinds, ids, expected, versions) w(kind, id, old, new)
            WHERE r.kind = w.kind AND r.id = w.id AND w.old > 0 AND w.new = 0;
          DELETE FROM beamcluster.entries e USING unnest(kinds, ids, expected, keep_from) w(kind, id, old, keep)
            WHERE e.kind = w.kind AND e.id = w.id AND e.version < w.keep AND w.old > 0 AND w.keep > 0;
          INSERT INTO beamcluster.entries SELECT * FROM unnest(entry_kinds, entry_ids, entry_versions, entry_data);

          IF current_setting('synchronous_commit') = 'off' THEN
            PERFORM set_config('synchronous_commit', 'on', true);
          END IF;
          RETURN actual;
        END $$;
        """,
    ];

    /// <summary>Applies the steps that are missing, all or none. Silos that start together take turns.</summary>
    public static void Migrate(NpgsqlConnection connection, IReadOnlyList<string> steps, string where)
    {
        // A session lock, taken before the transaction, so that this reads what the last holder committed.
        Run(connection, $"SELECT pg_advisory_lock({MigrationLock})");
        try
        {
            var (schema, format) = ReadVersions(connection, steps.Count, where);
            if (schema == steps.Count && format == StoreFormat.Version)
                return;

            using var transaction = connection.BeginTransaction();
            foreach (var step in steps.Skip(schema))
                Run(connection, step);
            Run(connection, $"UPDATE beamcluster.versions SET schema = {steps.Count}, format = {StoreFormat.Version}");
            transaction.Commit();
        }
        finally
        {
            if (connection.State == System.Data.ConnectionState.Open)
                Run(connection, $"SELECT pg_advisory_unlock({MigrationLock})");
        }
    }

    /// <summary>Zeros for a database without the tables.</summary>
    /// <exception cref="StoreOpenException">A newer release wrote it.</exception>
    public static (int Schema, int Format) ReadVersions(NpgsqlConnection connection, int newestSchema, string where)
    {
        if (Run(connection, "SELECT count(*) FROM pg_tables WHERE schemaname = 'beamcluster' AND tablename = 'versions'") is 0L)
            return (0, 0);

        var found = (int[])Run(connection, "SELECT ARRAY[schema, format] FROM beamcluster.versions")!;
        StoreFormat.RefuseIfNewer(found[1], where);
        return found[0] <= newestSchema
            ? (found[0], found[1])
            : throw new StoreOpenException(
                $"The tables in {where} have schema {found[0]}, but this release knows up to {newestSchema}. Run the newer release that wrote them.");
    }

    private static object? Run(NpgsqlConnection connection, string sql)
    {
        using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 600 };
        return command.ExecuteScalar();
    }
}
