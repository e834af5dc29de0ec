using System.Globalization;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace BeamCluster.Gateway;

/// <summary>Turns a request away before it reaches a service, in the protocol that it speaks.</summary>
internal static class Refusal
{
    public static bool IsGrpc(this HttpRequest request) => request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) == true;

    public static Task RefuseAsync(this HttpContext http, StatusCode code, string message, int? httpStatus = null)
    {
        var response = http.Response;
        if (http.Request.IsGrpc())
        {
            response.ContentType = http.Request.ContentType;
            response.Headers.GrpcStatus = ((int)code).ToString(CultureInfo.InvariantCulture);
            response.Headers.GrpcMessage = Uri.EscapeDataString(message).Replace("%20", " ", StringComparison.Ordinal);
            return Task.CompletedTask;
        }

        response.StatusCode = httpStatus ?? code switch
        {
            StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
            StatusCode.ResourceExhausted => StatusCodes.Status429TooManyRequests,
            StatusCode.Unimplemented => StatusCodes.Status404NotFound,
            _ => StatusCodes.Status403Forbidden,
        };
        if (code == StatusCode.Unauthenticated)
            response.Headers.WWWAuthenticate = "Bearer";
        return response.WriteAsJsonAsync(new { code = (int)code, message, details = Array.Empty<object>() });
    }
}
