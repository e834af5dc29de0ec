using System.Net.Sockets;
using System.Security.Authentication;
using BeamCluster.Beamforming;
using Grpc.Core;

namespace BeamCluster.Cli;

/// <summary>Bad usage or input: the message is printed, and the exit status is 2.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>A command that could not do its work: the message is printed, and the exit status is 1.</summary>
internal sealed class CommandFailedException(string message) : Exception(message);

/// <summary>What the user is told about an exception. Only a fault of the program itself shows a stack trace.</summary>
internal readonly record struct Failure(int ExitStatus, string Message)
{
    public const int Failed = 1;
    public const int BadInput = 2;

    public static Failure Of(Exception exception, bool interrupted) => exception switch
    {
        AggregateException { InnerException: { } inner } => Of(inner, interrupted),
        OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled } when interrupted => new(Failed, "Interrupted."),
        InvalidInputException { Violations.Count: > 1 } refusal =>
            new(BadInput, $"The input breaks these rules:{string.Concat(refusal.Violations.Select(violation => $"\n  {violation}."))}"),
        InvalidInputException or UsageException or FileNotFoundException or DirectoryNotFoundException => new(BadInput, exception.Message),
        CommandFailedException or IOException or UnauthorizedAccessException or TimeoutException => new(Failed, exception.Message),
        Cluster.StoreOpenException { IsWrongPlace: true } => new(BadInput, exception.Message),
        Cluster.StoreOpenException or Cluster.StoreUnavailableException => new(Failed, exception.Message),
        RpcException call => Of(call.Status),
        _ => new(Failed, $"This is a fault in BeamCluster. Please report it.\n{exception}"),
    };

    private static Failure Of(Status status) => status switch
    {
        { StatusCode: StatusCode.InvalidArgument or StatusCode.NotFound or StatusCode.OutOfRange } => new(BadInput, status.Detail),
        { StatusCode: StatusCode.Unauthenticated } => new(Failed, $"{status.Detail} Give a token with --token or BEAMCLUSTER_TOKEN."),
        { DebugException.InnerException: AuthenticationException refusal } =>
            new(Failed, $"No secure connection to the server: {refusal.Message.TrimEnd('.')}. For a private authority, give --ca-certificate."),
        { DebugException: { } cause } when cause.GetBaseException() is SocketException socket =>
            new(Failed, $"Cannot reach the server: {socket.Message}. Start one with 'beamcluster serve', or name yours with --server."),
        { DebugException: HttpRequestException cause } =>
            new(
                Failed,
                $"The server did not answer as BeamCluster does ({cause.GetBaseException().Message}). Check --server, and its http or https."),
        _ => new(Failed, status.Detail.Length > 0 ? status.Detail : $"The server answered {status.StatusCode}."),
    };
}
