using System.IO.Pipelines;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace BeamCluster.Gateway;

/// <summary>Bounds the bytes of all requests that are in memory at once. A limit on each would not: there may be thousands.</summary>
internal sealed class BodyBudget(RequestDelegate next)
{
    /// <summary>Requests up to this size always get in, so that large ones cannot shut out reads.</summary>
    private const int FreeBytes = 16 << 10;

    // A parsed message takes many times its bytes.
    private static readonly long MostBytes = Math.Clamp(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 32, Server.MaxMessageBytes + (1 << 20), 256 << 20);

    private static readonly string TooLarge = $"The request exceeds the limit of {Server.MaxMessageBytes >> 20} MiB.";
    private static readonly string TooIntricate = $"The request exceeds the limit of {MessageParts.Most} nested messages.";
    private static readonly string TooMany = $"Requests in progress exceed the limit of {MostBytes >> 20} MiB in all. Send again shortly.";

    private long heldBytes;

    public Task InvokeAsync(HttpContext http)
    {
        var request = http.Request;

        // The limits could be checked on a compressed request only after it had taken its memory.
        if (request.Headers.GrpcEncoding is [{ } encoding] && encoding != "identity")
            return http.RefuseAsync(StatusCode.Unimplemented, "Compressed requests are not accepted.");
        if (request.ContentLength <= FreeBytes || http.Features.Get<IHttpRequestBodyDetectionFeature>() is { CanHaveBody: false })
            return next(http);
        return request.ContentLength > Server.MaxMessageBytes
            ? http.RefuseAsync(StatusCode.ResourceExhausted, TooLarge, StatusCodes.Status413PayloadTooLarge)
            : MeterAsync(http);
    }

    private async Task MeterAsync(HttpContext http)
    {
        var method = http.Request.IsGrpc() ? http.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method : null;
        var body = new MeteredBody(this, http.Request.BodyReader, method);
        try
        {
            if (!body.TryHold(http.Request.ContentLength ?? 0))
            {
                await http.RefuseAsync(StatusCode.ResourceExhausted, TooMany);
                return;
            }

            if (method is not null)
                http.Features.Set<IRequestBodyPipeFeature>(body);
            else
                http.Request.Body = body.AsStream(leaveOpen: true);
            await next(http);
        }
        finally
        {
            body.Close();
        }
    }

    /// <summary>Holds a share of the budget: for a stream the message that is being read, and otherwise all that has been read.</summary>
    private sealed class MeteredBody(BodyBudget budget, PipeReader inner, IMethod? grpcMethod) : PipeReader, IRequestBodyPipeFeature
    {
        private readonly Lock gate = new();
        private System.Buffers.ReadOnlySequence<byte> buffer;
        private long consumedBytes, jsonParts, held;
        private bool closed;

        public PipeReader Reader => this;

        public bool TryHold(long bytes)
        {
            if (bytes <= FreeBytes)
                return true;
            lock (gate)
            {
                // A stream's read may end after its call has.
                if (bytes <= held || closed)
                    return true;
                var total = Interlocked.Add(ref budget.heldBytes, bytes - held);
                held = bytes;
                if (total > MostBytes)
                    Release();
                return total <= MostBytes;
            }
        }

        public void Close()
        {
            lock (gate)
            {
                closed = true;
                Release();
            }
        }

        public override async ValueTask<ReadResult> ReadAsync(CancellationToken cancellationToken = default) => Count(await inner.ReadAsync(cancellationToken));

        public override bool TryRead(out ReadResult result) => inner.TryRead(out result) && Count(result) is var _;

        public override void AdvanceTo(SequencePosition consumed) => AdvanceTo(consumed, consumed);

        public override void AdvanceTo(SequencePosition consumed, SequencePosition examined)
        {
            var taken = buffer.Slice(0, consumed);
            jsonParts += grpcMethod is null ? MessageParts.InJson(taken) : 0;
            if (grpcMethod?.Type is not (MethodType.ClientStreaming or MethodType.DuplexStreaming))
                consumedBytes += taken.Length;
            else if (!taken.IsEmpty)
                Release();
            inner.AdvanceTo(consumed, examined);
        }

        public override void CancelPendingRead() => inner.CancelPendingRead();

        public override void Complete(Exception? exception = null) => inner.Complete(exception);

        private MessageDescriptor RequestType() => ((IMessage)Activator.CreateInstance(grpcMethod!.GetType().GenericTypeArguments[0])!).Descriptor;

        private void Release()
        {
            lock (gate)
            {
                if (held > 0)
                    Interlocked.Add(ref budget.heldBytes, -held);
                held = 0;
            }
        }

        private ReadResult Count(ReadResult result)
        {
            buffer = result.Buffer;
            var objection = consumedBytes > Server.MaxMessageBytes + FreeBytes ? TooLarge
                : !TryHold(consumedBytes + buffer.Length) ? TooMany
                : (grpcMethod is null ? jsonParts : MessageParts.InFrame(buffer, RequestType)) > MessageParts.Most ? TooIntricate
                : null;
            if (objection is null)
                return result;
            inner.AdvanceTo(buffer.End);
            throw new RpcException(new(StatusCode.ResourceExhausted, objection));
        }
    }
}
