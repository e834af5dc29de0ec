using System.CommandLine;
using BeamCluster.Cluster;
using BeamCluster.Gateway;
using Microsoft.Extensions.Configuration;

namespace BeamCluster.Cli;

/// <summary>Flags that set a server's settings. <c>--silo-port</c> overrides the key <c>BeamCluster:SiloPort</c>, and so on.</summary>
internal static class SettingFlags
{
    public static Option Value(string name, string helpName, string description) =>
        new Flag<string>(name) { HelpName = helpName, Description = description };

    public static Option Values(string name, string helpName, string description) =>
        new Flag<string[]>(name) { HelpName = helpName, Description = description };

    public static Option Switch(string name, string description) => new Flag<bool>(name) { Description = description };

    /// <summary>The flags that say where the state is kept.</summary>
    public static Option[] Store() =>
    [
        Value("--data", "DIR", "The folder of the embedded store. Default: beamcluster-data."),
        Value("--postgres", "CONNECTION", "A cluster's PostgreSQL database, instead of a data folder."),
        new Option<string>("--config") { HelpName = "FILE", Description = "A JSON file of settings. The environment overrides it, and flags override both." },
    ];

    /// <summary>Whether a flag names a store, or no flag names a server and the environment is a silo's, as in its container.</summary>
    public static bool NamesStore(this Invocation invocation) =>
        invocation.Parsed.CommandResult.Command.Options.Any(option => option.Name is "--data" or "--postgres" or "--config" && invocation.Has(option))
        || (!invocation.NamesServer() && invocation.ReadConfiguration()[$"{ServerSettings.Section}:Postgres"] is not null);

    /// <summary>Runs work on the store that the flags, the environment or a file name.</summary>
    public static async Task<T> WithStoreAsync<T>(this Invocation invocation, bool writes, Func<IStore, ServerSettings, Task<T>> work)
    {
        var settings = SettingsReader.Read(invocation.ReadConfiguration());
        var store = writes ? settings.OpenStore() : settings.OpenStoreToRead();
        using (store as IDisposable)
            return await work(store, settings);
    }

    public static IConfiguration ReadConfiguration(this Invocation invocation)
    {
        if (invocation.Parsed.GetValue<string>("--data") is not null && invocation.Parsed.GetValue<string>("--postgres") is not null)
            throw new UsageException("--data and --postgres both name a store. Give one of them.");

        var sources = new ConfigurationBuilder();
        if (invocation.Parsed.GetValue<string>("--config") is { } file)
            sources.AddJsonFile(Path.GetFullPath(file));
        sources.AddEnvironmentVariables().AddInMemoryCollection(invocation.FlagValues());
        try
        {
            var configuration = sources.Build();
            if (invocation.Parsed.GetValue<string>("--data") is not null && configuration[$"{ServerSettings.Section}:Postgres"] is not null)
                throw new UsageException("--data names a folder, but the environment or the file of settings names a PostgreSQL database. Give one of them.");
            return configuration;
        }
        catch (InvalidDataException unreadable)
        {
            throw new UsageException($"{unreadable.Message} {unreadable.GetBaseException().Message}");
        }
    }

    private static IEnumerable<KeyValuePair<string, string?>> FlagValues(this Invocation invocation)
    {
        foreach (var option in invocation.Parsed.CommandResult.Command.Options.Where(invocation.Has))
        {
            var value = option switch
            {
                Flag<string> text => invocation.Get(text),
                Flag<string[]> list => string.Join(',', invocation.Get(list)!),
                Flag<bool> on => invocation.Get(on).ToString(),
                _ => null,
            };
            if (value is not null)
                yield return new($"{ServerSettings.Section}:{option.Name.Replace("-", "", StringComparison.Ordinal)}", value);
        }
    }

    private sealed class Flag<T>(string name) : Option<T>(name);
}
