using System.Collections.Frozen;
using BeamCluster.Cluster;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace BeamCluster.Gateway;

/// <summary>This server's copy of the tokens, read again every second. While the store is down the last copy holds.</summary>
internal sealed partial class TokenCache(TokenBook book, ServerSettings settings, TimeProvider time, ILogger<TokenCache> log) : BackgroundService
{
    private readonly Lock gate = new();
    private readonly Pass? everyone = settings.TokensRequired ? null : new(Caller.Trusted, settings, time);
    private volatile Dictionary<string, (Pass Pass, CancellationTokenSource Revoke)> byHash = [];
    private long version;

    /// <summary>The pass that an Authorization header earns, or null.</summary>
    public Pass? Find(string? authorization)
    {
        const string Scheme = "Bearer ";
        if (everyone is not null || authorization?.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) != true)
            return everyone;
        return byHash.TryGetValue(TokenBook.HashOf(authorization[Scheme.Length..].Trim()), out var token) ? token.Pass : null;
    }

    /// <summary>The first read, before the server takes calls.</summary>
    public async Task LoadAsync(CancellationToken cancellation)
    {
        if (everyone is not null)
        {
            if (!settings.OnLoopback)
                LogOpen(settings.Listen);
            return;
        }

        await RefreshAsync(cancellation);
        if (byHash.Count > 0)
            return;
        // A running server holds its data folder, so nobody could add the first token.
        if (settings.Postgres is null)
        {
            throw new StoreOpenException(
                $"This server asks for tokens, and has none. First run: beamcluster tokens create admin --role admin --data {settings.Data}");
        }

        LogNoTokens();
    }

    public async Task RefreshAsync(CancellationToken cancellation)
    {
        if (await book.ReadAsync(Volatile.Read(ref version), cancellation) is not var (tokens, newVersion))
            return;
        lock (gate)
        {
            if (newVersion <= version)
                return;
            var former = byHash;
            (byHash, version) = (tokens.ToDictionary(t => t.Sha256, t => former.TryGetValue(t.Sha256, out var kept) ? kept : Admit(t)), newVersion);
            foreach (var revoked in former.Where(token => !byHash.ContainsKey(token.Key)))
                _ = revoked.Value.Revoke.CancelAsync();
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var seconds = new PeriodicTimer(TimeSpan.FromSeconds(1), time);
        var failing = false;
        while (everyone is null && await seconds.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await RefreshAsync(stoppingToken);
                failing = false;
            }
            catch (StoreUnavailableException outage)
            {
                if (!failing)
                    LogStale(outage.Message);
                failing = true;
            }
        }
    }

    private (Pass, CancellationTokenSource) Admit(StoredToken token)
    {
        var revoke = new CancellationTokenSource();
        var caller = new Caller(token.Name, token.Roles, token.CellIds.Length == 0 ? null : token.CellIds.ToFrozenSet()) { Revoked = revoke.Token };
        return (new(caller, settings, time), revoke);
    }

    [LoggerMessage(LogLevel.Warning, "Anyone who can reach {Listen} is an admin, because of --insecure.")]
    private partial void LogOpen(string listen);

    [LoggerMessage(LogLevel.Warning, "This server asks for tokens, and has none. Run: beamcluster tokens create admin --role admin --postgres CONNECTION")]
    private partial void LogNoTokens();

    [LoggerMessage(LogLevel.Warning, "The tokens last read hold until the store is back. {Reason}")]
    private partial void LogStale(string reason);
}
