using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace BeamCluster.Gateway;

/// <summary>Finds out who calls, and holds the call against its route's <see cref="AllowAttribute"/> and the caller's limits.</summary>
internal sealed class AccessGate(RequestDelegate next, TokenCache tokens)
{
    public async Task InvokeAsync(HttpContext http)
    {
        var pass = tokens.Find(http.Request.Headers.Authorization);
        http.Features.Set(pass?.Caller ?? Caller.Stranger);
        var endpoint = http.GetEndpoint();
        var rule = endpoint?.Metadata.GetMetadata<AllowAttribute>();

        if (endpoint is null)
        {
            await http.RefuseAsync(StatusCode.Unimplemented, "This server has no such route.");
        }
        else if (endpoint is not RouteEndpoint || rule is { WithoutToken: true })
        {
            // The only endpoints that are not routes are the router's own answers to a wrong method or content type.
            await next(http);
        }
        else if (pass is null)
        {
            var given = http.Request.Headers.Authorization.Count > 0;
            await http.RefuseAsync(StatusCode.Unauthenticated, given ? "The token is unknown or revoked." : "This call needs a token.");
        }
        else if (Objection(rule, pass.Caller) is { } objection)
        {
            await http.RefuseAsync(StatusCode.PermissionDenied, objection);
        }
        else if (pass.TryEnter() is { } limit)
        {
            await http.RefuseAsync(StatusCode.ResourceExhausted, limit);
        }
        else
        {
            try
            {
                await next(http);
            }
            finally
            {
                pass.Leave();
            }
        }
    }

    private static string? Objection(AllowAttribute? rule, Caller caller) => rule switch
    {
        null => "This route is closed.",
        _ when (rule.Roles & caller.Roles) == 0 => $"The token {caller.Name} is for {caller.Roles.Spell()}, but this call needs one of: {rule.Roles.Spell()}.",
        { ChecksCells: false } when caller.CellIds is not null => $"The token {caller.Name} is limited to some cells, but this call concerns all.",
        _ => null,
    };
}
