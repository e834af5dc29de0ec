using BeamCluster.Beamforming;
using Npgsql;

namespace BeamCluster.Cluster;

/// <summary>Connections to a cluster's database.</summary>
internal static class PostgresDatabase
{
    /// <summary>A pool of connections. What the operator's connection string sets stays as it is.</summary>
    public static NpgsqlDataSource Pool(string connectionString, int size)
    {
        var settings = Parse(connectionString);
        foreach (var (keyword, value) in (ReadOnlySpan<(string, object)>)
            [
                ("Application Name", "beamcluster"), ("Maximum Pool Size", size), ("Timeout", 5), ("Command Timeout", 10),
                ("Max Auto Prepare", 16), ("No Reset On Close", true), ("GSS Encryption Mode", GssEncryptionMode.Disable),
            ])
        {
            if (!settings.ShouldSerialize(keyword))
                settings[keyword] = value;
        }

        return NpgsqlDataSource.Create(settings);
    }

    /// <summary>Names the database without its password.</summary>
    public static string Describe(string connectionString)
    {
        var settings = Parse(connectionString);
        return $"the database {settings.Database ?? settings.Username} at {settings.Host}:{settings.Port}";
    }

    public static NpgsqlCommand Command(this NpgsqlDataSource pool, string sql, params ReadOnlySpan<object> arguments)
    {
        var command = pool.CreateCommand(sql);
        foreach (var argument in arguments)
            command.Parameters.Add(new() { Value = argument });
        return command;
    }

    private static NpgsqlConnectionStringBuilder Parse(string connectionString)
    {
        try
        {
            var settings = connectionString.StartsWith("postgres", StringComparison.Ordinal) ? FromUrl(new(connectionString)) : new(connectionString);
            if (!string.IsNullOrEmpty(settings.Host))
                return settings;
        }
        catch (Exception unreadable) when (unreadable is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The value may hold a password, so neither it nor the driver's message is repeated.
        }

        throw new InvalidInputException(
            "--postgres", "not understood", "must be like Host=db;Username=beam;Password=secret;Database=beam, or postgres://beam:secret@db/beam");
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var user = Array.ConvertAll(url.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        var settings = new NpgsqlConnectionStringBuilder { Host = url.IdnHost };
        if (url.Port > 0)
            settings.Port = url.Port;
        if (user[0].Length > 0)
            settings.Username = user[0];
        if (user.Length > 1)
            settings.Password = user[1];
        if (url.AbsolutePath.Length > 1)
            settings.Database = Uri.UnescapeDataString(url.AbsolutePath[1..]);

        var query = System.Web.HttpUtility.ParseQueryString(url.Query);
        foreach (var name in query.AllKeys)
        {
            if (name == "sslmode")
                settings.SslMode = Enum.Parse<SslMode>(query[name]!.Replace("-", "", StringComparison.Ordinal), ignoreCase: true);
            else
                settings[name == "sslrootcert" ? "Root Certificate" : name!] = query[name];
        }

        return settings;
    }
}
