using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Hosting;

namespace BeamCluster.Gateway;

/// <summary>Gives each way that a call can fail its gRPC status, and ends open streams when the server stops or their token is revoked.</summary>
internal sealed class StatusInterceptor(IHostApplicationLifetime lifetime) : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        try
        {
            return await continuation(request, context);
        }
        catch (Exception failure) when (StatusOf(failure, context) is { } status)
        {
            throw status;
        }
    }

    public override async Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream, ServerCallContext context, ClientStreamingServerMethod<TRequest, TResponse> continuation)
    {
        TResponse? response = null;
        await StreamAsync(context, async () => response = await continuation(requestStream, context));
        return response!;
    }

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        StreamAsync(context, () => continuation(request, responseStream, context));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream, IServerStreamWriter<TResponse> responseStream, ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation) =>
        StreamAsync(context, () => continuation(requestStream, responseStream, context));

    private async Task StreamAsync(ServerCallContext context, Func<Task> stream)
    {
        var http = context.GetHttpContext();
        var (aborted, revoked) = (http.RequestAborted, Caller.Of(context).Revoked);
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(aborted, lifetime.ApplicationStopping, revoked);
        http.RequestAborted = ended.Token;
        try
        {
            await stream();
            lifetime.ApplicationStopping.ThrowIfCancellationRequested();
            revoked.ThrowIfCancellationRequested();
        }
        catch (Exception failure) when (StatusOf(failure, context) is { } status)
        {
            throw status;
        }
        finally
        {
            http.RequestAborted = aborted;
        }
    }

    private RpcException? StatusOf(Exception failure, ServerCallContext context) => failure switch
    {
        InvalidInputException refusal => InvalidArgument(refusal),
        _ when Caller.Of(context).Revoked.IsCancellationRequested => new(new Grpc.Core.Status(StatusCode.Unauthenticated, "The token was revoked.")),
        RefusedException refusal => new(new Grpc.Core.Status(refusal.Code, refusal.Message)),
        RpcException => null,
        _ when lifetime.ApplicationStopping.IsCancellationRequested => Unavailable("The server is stopping. Call again."),

        // A caller that hangs up is no fault, but JSON transcoding would log it as one.
        OperationCanceledException when context.CancellationToken.IsCancellationRequested => new(Grpc.Core.Status.DefaultCancelled),
        StoreUnavailableException => Unavailable("The store is down or refuses writes. Call again."),
        OrleansException or TimeoutException => Unavailable("The cluster did not answer. Call again."),
        _ => null,
    };

    private static RpcException Unavailable(string message) => new(new Grpc.Core.Status(StatusCode.Unavailable, message));

    private static RpcException InvalidArgument(InvalidInputException refusal)
    {
        var fields = refusal.Violations.Select(broken => new BadRequest.Types.FieldViolation { Field = broken.Field, Description = broken.ToString() });
        return new Google.Rpc.Status
        {
            Code = (int)Code.InvalidArgument,
            Message = refusal.Message,
            Details = { Any.Pack(new BadRequest { FieldViolations = { fields } }) },
        }.ToRpcException();
    }
}
