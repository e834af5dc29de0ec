using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http.Features;

namespace BeamCluster.Gateway;

/// <summary>Reads and checks the id of the cell that a request names.</summary>
internal static class CellNames
{
    /// <summary>The id, if it is well formed and the caller may use that cell. The cell need not exist.</summary>
    public static string CellId(this ServerCallContext context, string cellId, string field = "cell_id")
    {
        var rules = new InputRules();
        rules.Name(field, cellId);
        rules.ThrowIfBroken();
        Caller.Of(context).RequireCell(cellId);
        return cellId;
    }

    /// <summary>
    /// Lets a cell id in a JSON route hold a slash. Kestrel decodes all of a path but %2F, and then cannot tell that from a
    /// decoded %252F, so the id is read again from the request line.
    /// </summary>
    public static void WithSlashesInCellIds(this IEndpointConventionBuilder service) => service.Add(endpoint =>
    {
        var next = endpoint.RequestDelegate!;
        endpoint.RequestDelegate = http =>
        {
            if (http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget is var target
                && target.Contains("%2F", StringComparison.OrdinalIgnoreCase)
                && target.Split('?')[0].Split('/') is ["", "v1", "cells", var sent, ..])
            {
                var halfDecoded = http.Request.Path.Value!.Split('/').ElementAtOrDefault(3);
                foreach (var (name, _) in http.Request.RouteValues.Where(value => Equals(value.Value, halfDecoded)).ToList())
                    http.Request.RouteValues[name] = Uri.UnescapeDataString(sent);
            }

            return next(http);
        };
    });
}
