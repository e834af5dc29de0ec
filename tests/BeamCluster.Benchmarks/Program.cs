using System.CommandLine;

var benchmarks = new RootCommand("BeamCluster's benchmarks. Run them on an otherwise idle machine.");
return await benchmarks.Parse(args).InvokeAsync();
