using System.CommandLine;
using BeamCluster.Benchmarks;

var benchmarks = new RootCommand("BeamCluster's benchmarks. Run them on an otherwise idle machine.")
{
    SolverBenchmark.Create(),
    KernelBenchmark.Create(),
    RealArraysBenchmark.Create(),
    MethodsBenchmark.Create(),
    ScaleOutBenchmark.Create(),
};
return await benchmarks.Parse(args).InvokeAsync();
