using System.CommandLine;
using System.Globalization;
using BeamCluster.Gateway;
using Grpc.Core;

namespace BeamCluster.Cli;

/// <summary>Manages tokens through a server or, as for the very first one, straight in its store.</summary>
internal static class TokensCommand
{
    private static readonly string[] RoleNames = ["ingest", "controller", "viewer", "planner", "admin"];

    public static CliCommand Create() =>
        new("tokens", "Manages bearer tokens: through a server, or in the store that --data, --postgres or --config names.", "tokens list")
        {
            CreateToken(), List(), Revoke(),
        };

    private static CliCommand CreateToken()
    {
        var name = new Argument<string>("NAME") { Description = "What the token is listed and revoked by." };
        var roles = new Option<string[]>("--role") { Description = "What it may do. May be repeated.", Required = true }.AcceptOnlyFromAmong(RoleNames);
        var cells = new Option<string[]>("--cell") { Description = "A cell that it is limited to. May be repeated. Default: all cells.", HelpName = "ID" };
        return Finish(
            new(
                "create",
                "Makes a token, and prints its secret this once.",
                "tokens create admin --role admin --data beamcluster-data",
                "tokens create mast-7 --role controller --cell 7a --cell 7b")
            {
                name, roles, cells,
            },
            invocation => CreateAsync(invocation, invocation.Get(name), invocation.Get(roles)!, invocation.Get(cells) ?? []));
    }

    private static CliCommand List() => Finish(new("list", "Lists the tokens, without their secrets.", "tokens list") { Output.FormatOption() }, ListAsync);

    private static CliCommand Revoke()
    {
        var name = new Argument<string>("NAME") { Description = "The token's name." };
        return Finish(
            new("revoke", "Ends a token and its open streams.", "tokens revoke mast-7") { name },
            invocation => RevokeAsync(invocation, invocation.Get(name)));
    }

    private static CliCommand Finish(CliCommand command, Func<Invocation, Task> work) =>
        command.With(Connection.Options()).With(SettingFlags.Store()).Does(work);

    private static async Task CreateAsync(Invocation invocation, string name, string[] roles, string[] cells)
    {
        var token = new V1.Token { Name = name, Roles = { roles.Select(role => Enum.Parse<V1.Role>(role, ignoreCase: true)) }, CellIds = { cells } };
        var created = await RunAsync(
            invocation,
            writes: true,
            book => book.CreateAsync(token, invocation.Cancellation),
            (server, call) => server.CreateTokenAsync(new() { Token = token }, call));
        invocation.Note($"Made the token {name}. Its secret is not stored, so keep it now:");
        invocation.Terminal.Output.WriteLine(created.Secret);
    }

    private static async Task ListAsync(Invocation invocation)
    {
        var list = await RunAsync(
            invocation,
            writes: false,
            book => book.ListAsync(invocation.Cancellation),
            (server, call) => server.ListTokensAsync(new(), call));
        if (invocation.WantsJson())
        {
            invocation.PrintJson(list);
            return;
        }

        invocation.PrintTable(["Name", "Roles", "Cells", "Created (UTC)"], list.Tokens.Select(token => new[]
        {
            token.Name,
            RoleMessages.FromMessage(token.Roles).Spell(),
            token.CellIds.Count switch { 0 => "all", <= 4 => string.Join(", ", token.CellIds), var many => $"{many} cells" },
            token.CreateTime.ToDateTime().ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture),
        }));
    }

    private static async Task RevokeAsync(Invocation invocation, string name)
    {
        await RunAsync(
            invocation,
            writes: true,
            book => book.RevokeAsync(name, invocation.Cancellation),
            (server, call) => server.RevokeTokenAsync(new() { Name = name }, call));
        invocation.Note($"Revoked the token {name}.");
    }

    private static async Task<T> RunAsync<T>(
        Invocation invocation,
        bool writes,
        Func<TokenBook, Task<T>> inStore,
        Func<V1.AccessService.AccessServiceClient, CallOptions, AsyncUnaryCall<T>> onServer)
    {
        if (invocation.NamesStore())
        {
            return invocation.NamesServer()
                ? throw new UsageException("Both a server and a store are named. Give one of them.")
                : await invocation.WithStoreAsync(writes, (store, _) => inStore(new(store, TimeProvider.System)));
        }

        using var client = invocation.Connect();
        return await onServer(new(client.Invoker), new(cancellationToken: invocation.Cancellation));
    }
}
