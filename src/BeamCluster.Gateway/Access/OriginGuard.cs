using System.Net;
using BeamCluster.Beamforming;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace BeamCluster.Gateway;

/// <summary>
/// Keeps other sites' pages out. A browser lets any page send to loopback, under the page's own Origin, or under its Host
/// once that name has been pointed at 127.0.0.1.
/// </summary>
internal static class OriginGuard
{
    public static void UseOriginGuard(this IApplicationBuilder app, ServerSettings settings)
    {
        var origins = Array.ConvertAll(settings.AllowedOrigins, origin => new Uri(origin).GetLeftPart(UriPartial.Authority));
        var anyHost = !settings.OnLoopback && settings.AllowedHosts.Length == 0;
        app.Use((HttpContext http, RequestDelegate next) =>
        {
            http.Response.Headers.XContentTypeOptions = "nosniff";
            var host = http.Request.Host;
            if (!anyHost && !IsLoopback(host.Host) && !settings.AllowedHosts.Contains(host.Host, StringComparer.OrdinalIgnoreCase))
                return http.RefuseAsync(StatusCode.PermissionDenied, $"The Host is {InputRules.Describe(host.Host)}, which is not among --allowed-hosts.");

            string? origin = http.Request.Headers.Origin;
            if (origin is not null && !IsOwn(origin, host) && !origins.Contains(origin, StringComparer.OrdinalIgnoreCase))
                return http.RefuseAsync(StatusCode.PermissionDenied, $"The Origin is {InputRules.Describe(origin)}, which is not among --allowed-origins.");
            return next(http);
        });

        if (origins.Length > 0)
        {
            app.UseCors(cors => cors.WithOrigins(origins).AllowAnyMethod().AllowAnyHeader()
                .WithExposedHeaders("grpc-status", "grpc-message", "grpc-status-details-bin", "content-disposition"));
        }
    }

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    // Either scheme, since a proxy in front may end TLS.
    private static bool IsOwn(string origin, HostString host) =>
        origin.Equals($"http://{host}", StringComparison.OrdinalIgnoreCase) || origin.Equals($"https://{host}", StringComparison.OrdinalIgnoreCase);
}
