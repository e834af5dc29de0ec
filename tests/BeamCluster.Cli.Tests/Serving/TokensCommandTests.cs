namespace BeamCluster.Cli.Tests;

public sealed class TokensCommandTests
{
    [Fact]
    public async Task The_first_token_goes_into_the_store_and_the_rest_through_the_server()
    {
        using var data = new TempFolder();
        using var authority = new TestAuthority();
        var empty = await CliRun.OfAsync("serve", "--listen", "127.0.0.1:0", "--data", data.Path, "--require-tokens");
        Assert.Contains("First run: beamcluster tokens create admin --role admin", empty.Error);

        var admin = (await CliRun.OfAsync("tokens", "create", "admin", "--role", "admin", "--data", data.Path)).Succeeded().Output.Trim();
        await using var server = await TestServer.StartAsync(s => s with { Data = data.Path, RequireTokens = true, Certificate = authority.Certificate, Key = authority.Key });
        Task<CliRun> RunAsync(string token, params string[] args) =>
            CliRun.OfAsync([.. args, "--server", server.Address.ToString(), "--ca-certificate", authority.Ca, "--token", token]);

        var viewer = (await RunAsync(admin, "tokens", "create", "wall", "--role", "viewer", "--role", "ingest")).Succeeded().Output.Trim();
        Assert.Matches(@"wall +ingest, viewer +all", (await RunAsync(admin, "tokens", "list", "--format", "table")).Succeeded().Output);
        Assert.Matches(@"embedded +active +0", (await RunAsync(viewer, "status", "--format", "table")).Succeeded().Output);
        Assert.Contains("needs one of: admin", (await RunAsync(viewer, "tokens", "revoke", "admin")).Error);
        Assert.Contains("named wall already", (await RunAsync(admin, "tokens", "create", "wall", "--role", "viewer")).Error);

        (await RunAsync(admin, "tokens", "revoke", "wall")).Succeeded();
        Assert.Contains("unknown or revoked", (await RunAsync(viewer, "status")).Error);
        (await RunAsync(admin, "tokens", "revoke", "wall")).WasRefused("There is no token named wall");
    }
}
