using System.CommandLine;
using BeamCluster.Benchmarks;

var benchmarks = new RootCommand("BeamCluster's benchmarks. Run them on an otherwise idle machine.")
{
    MethodsBenchmark.Create(),
    ScaleOutBenchmark.Create(),
};
return await benchmarks.Parse(args).InvokeAsync();
