using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace BeamCluster.Gateway;

/// <summary>The tokens in the store. They share one record, so that a server learns of any change with one cheap read.</summary>
internal sealed class TokenBook(IStore store, TimeProvider time)
{
    private const int MostTokens = 1000;
    private const int MostCells = 10_000;
    private const int MostBytes = 3 << 20;

    private static readonly StoreKey Key = new("access", "tokens");

    /// <summary>A secret is 256 random bits, so a plain hash cannot be searched and needs no salt.</summary>
    public static string HashOf(string secret) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    /// <summary>The tokens and their version, or null if that is still <paramref name="knownVersion"/>.</summary>
    public async Task<(List<StoredToken> Tokens, long Version)?> ReadAsync(long knownVersion, CancellationToken cancellation) =>
        await store.ReadJournalAsync(Key, knownVersion, cancellation) is [.., var newest]
            ? (JsonSerializer.Deserialize(newest.Data, TokenJson.Default.ListStoredToken)!, newest.Version)
            : null;

    public async Task<V1.ListTokensResponse> ListAsync(CancellationToken cancellation) => new()
    {
        Tokens = { ((await ReadAsync(0, cancellation))?.Tokens ?? []).OrderBy(token => token.Name, StringComparer.Ordinal).Select(token => token.ToMessage()) },
    };

    public async Task<V1.CreateTokenResponse> CreateAsync(V1.Token wanted, CancellationToken cancellation)
    {
        Check(wanted);
        var secret = $"bc_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";
        var token = new StoredToken(wanted.Name, HashOf(secret), RoleMessages.FromMessage(wanted.Roles), [.. wanted.CellIds.Distinct()], time.GetUtcNow());
        await ChangeAsync(
            tokens => tokens.Add(tokens.Exists(other => other.Name == token.Name)
                ? throw new RpcException(new(StatusCode.AlreadyExists, $"There is a token named {token.Name} already. Revoke it, or choose another name."))
                : token),
            cancellation);
        return new() { Token = token.ToMessage(), Secret = secret };
    }

    public async Task<V1.RevokeTokenResponse> RevokeAsync(string name, CancellationToken cancellation)
    {
        await ChangeAsync(
            tokens => tokens.Remove(tokens.Find(token => token.Name == name)
                ?? throw new RpcException(new(StatusCode.NotFound, $"There is no token named {InputRules.Describe(name)}."))),
            cancellation);
        return new();
    }

    private static void Check(V1.Token token)
    {
        var rules = new InputRules().Within("token");
        var isName = token.Name.Length is > 0 and <= 64 && char.IsAsciiLetterOrDigit(token.Name[0])
            && token.Name.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '_');
        rules.Require(isName, "name", token.Name, "must be 1 to 64 letters, digits, dots, dashes and underscores, starting with a letter or a digit");
        rules.Require(token.Roles.Count > 0, "roles", "", "must hold at least one role");
        foreach (var role in token.Roles)
            rules.Require(role is >= V1.Role.Ingest and <= V1.Role.Admin, "roles", (int)role, "must be ingest, controller, viewer, planner or admin");
        rules.Require(token.CellIds.Count <= MostCells, "cell_ids", $"{token.CellIds.Count} long", $"must hold at most {MostCells} cells");
        rules.Require(!token.CellIds.Contains(""), "cell_ids", "holding an empty id", "must name cells");
        rules.ThrowIfBroken();
    }

    private async Task ChangeAsync(Action<List<StoredToken>> change, CancellationToken cancellation)
    {
        while (true)
        {
            var (tokens, version) = await ReadAsync(0, cancellation) ?? ([], 0);
            change(tokens);
            var data = JsonSerializer.SerializeToUtf8Bytes(tokens, TokenJson.Default.ListStoredToken);
            if (tokens.Count > MostTokens || data.Length > MostBytes)
                throw new RpcException(new(StatusCode.ResourceExhausted, $"There may be {MostTokens} tokens, with {MostBytes >> 20} MiB of cell ids in all."));
            try
            {
                await store.WriteAsync(StoreWrite.Put(Key, version, data));
                return;
            }
            catch (StoreConflictException)
            {
                // Someone else changed the tokens first: start from theirs.
            }
        }
    }
}

/// <summary>A token's stored form. No cell ids means all cells.</summary>
internal sealed record StoredToken(string Name, string Sha256, Roles Roles, string[] CellIds, DateTimeOffset CreateTime)
{
    public V1.Token ToMessage() => new() { Name = Name, Roles = { Roles.ToMessage() }, CellIds = { CellIds }, CreateTime = CreateTime.ToTimestamp() };
}

[JsonSerializable(typeof(List<StoredToken>))]
[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
internal sealed partial class TokenJson : JsonSerializerContext;
