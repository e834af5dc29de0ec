using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Google.Rpc;
using Grpc.Core;

namespace BeamCluster.Gateway.Tests;

public sealed class StatusInterceptorTests
{
    [Fact]
    public async Task Bad_input_names_field_value_and_rule_over_grpc_and_json()
    {
        await using var server = await TestServer.StartAsync();

        var refusal = await Assert.ThrowsAsync<RpcException>(async () =>
            await new V1.AccessService.AccessServiceClient(server.Channel).CreateTokenAsync(new() { Token = new() { Name = "a b" } }));
        using var response = await server.Http.PostAsJsonAsync("/v1/tokens", new { name = "a b" });

        Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
        var fields = refusal.GetRpcStatus()!.GetDetail<BadRequest>().FieldViolations;
        Assert.Equal(["token.name", "token.roles"], fields.Select(field => field.Field));
        Assert.StartsWith("token.name is a b, but must be 1 to 64", fields[0].Description);
        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        var details = (await response.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("details")[0];
        Assert.Equal("token.name", details.GetProperty("fieldViolations")[0].GetProperty("field").GetString());
    }
}
