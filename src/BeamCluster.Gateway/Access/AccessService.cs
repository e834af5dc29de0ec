using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace BeamCluster.Gateway;

internal sealed partial class AccessService(TokenBook book, TokenCache cache, ServerSettings settings, ILogger<AccessService> log)
    : V1.AccessService.AccessServiceBase
{
    [Allow(Roles.Any, WithoutToken = true)]
    public override Task<V1.GetCallerResponse> GetCaller(V1.GetCallerRequest request, ServerCallContext context)
    {
        var caller = Caller.Of(context);
        return Task.FromResult(new V1.GetCallerResponse
        {
            TokenRequired = settings.TokensRequired,
            Name = caller.Name,
            Roles = { caller.Roles.ToMessage() },
            CellIds = { (caller.CellIds ?? []).Order(StringComparer.Ordinal) },
        });
    }

    [Allow(Roles.Admin)]
    public override async Task<V1.CreateTokenResponse> CreateToken(V1.CreateTokenRequest request, ServerCallContext context)
    {
        var created = await book.CreateAsync(request.Token ?? new(), context.CancellationToken);
        var by = NameOfCaller(context);
        LogCreated(created.Token.Name, by);
        await cache.RefreshAsync(context.CancellationToken);
        return created;
    }

    [Allow(Roles.Admin)]
    public override Task<V1.ListTokensResponse> ListTokens(V1.ListTokensRequest request, ServerCallContext context) =>
        book.ListAsync(context.CancellationToken);

    [Allow(Roles.Admin)]
    public override async Task<V1.RevokeTokenResponse> RevokeToken(V1.RevokeTokenRequest request, ServerCallContext context)
    {
        await book.RevokeAsync(request.Name, context.CancellationToken);
        var by = NameOfCaller(context);
        LogRevoked(request.Name, by);
        await cache.RefreshAsync(context.CancellationToken);
        return new();
    }

    private static string NameOfCaller(ServerCallContext context) => Caller.Of(context).Name is { Length: > 0 } name ? name : "a caller without a token";

    [LoggerMessage(LogLevel.Information, "The token {TokenName} was created by {Caller}.")]
    private partial void LogCreated(string tokenName, string caller);

    [LoggerMessage(LogLevel.Information, "The token {TokenName} was revoked by {Caller}.")]
    private partial void LogRevoked(string tokenName, string caller);
}
