using System.CommandLine;
using System.Net;
using BeamCluster.Cluster;
using BeamCluster.Testing;
using BeamCluster.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace BeamCluster.Benchmarks;

/// <summary>The baseline for reads: Kestrel, gRPC and a grain that hands back a fixed reply, with nothing else in the way.</summary>
internal sealed class BareServer(IGrainFactory grains) : WeightsService.WeightsServiceBase
{
    private const string CommandName = "bare-server";

    public static Command Create()
    {
        var (port, reply) = (new Argument<int>("port"), new Argument<string>("reply"));
        var command = new Command(CommandName, "The load benchmark's baseline, which it starts itself.") { port, reply };
        command.Hidden = true;
        command.SetAction((parsed, stop) => ServeAsync(parsed.GetValue(port), Weights.Parser.ParseJson(parsed.GetValue(reply)), stop));
        return command;
    }

    public static async Task<ChildProcess> StartAsync(int port, Weights reply)
    {
        var child = new ChildProcess([Environment.ProcessPath!, CommandName, $"{port}", reply.ToString()]);
        await Wait.UntilAsync(() => child.Output.Length > 0 || child.Process.HasExited);
        return child.Process.HasExited ? throw new InvalidOperationException(child.Errors) : child;
    }

    public override async Task<GetWeightsResponse> GetWeights(GetWeightsRequest request, ServerCallContext context) =>
        new() { Weights = await grains.GetGrain<IBareGrain>(request.CellId).GetAsync() };

    private static async Task ServeAsync(int port, Weights reply, CancellationToken stop)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port, listener => listener.Protocols = HttpProtocols.Http2));
        builder.Services.AddOrleans(silo => silo.UseLocalhostClustering(Loopback.FreePort(), gatewayPort: 0));
        builder.Services.AddSingleton(reply).AddSingleton<BareServer>().AddRouting().AddGrpc();
        ProtobufCodec.AddTo(builder.Services);
        await using var app = builder.Build();
        app.MapGrpcService<BareServer>();
        await app.StartAsync(stop);
        Console.WriteLine("Ready.");
        await app.WaitForShutdownAsync(stop);
    }
}

internal interface IBareGrain : IGrainWithStringKey
{
    Task<Weights> GetAsync();
}

internal sealed class BareGrain(Weights reply) : Grain, IBareGrain
{
    private readonly Weights own = reply.Clone();

    public Task<Weights> GetAsync() => Task.FromResult(own);
}
