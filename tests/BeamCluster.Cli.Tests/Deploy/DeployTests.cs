using System.Text.RegularExpressions;
using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using BeamCluster.Gateway;
using k8s;
using k8s.Models;
using Microsoft.Extensions.Configuration;

namespace BeamCluster.Cli.Tests;

public sealed partial class DeployTests
{
    [Fact]
    public async Task The_local_cluster_starts_and_leaves_nothing_behind()
    {
        Assert.SkipUnless(TestPostgres.IsInstalled && !OperatingSystem.IsWindows(), "It needs PostgreSQL and bash.");
        var settings = new Dictionary<string, string> { ["BEAMCLUSTER"] = ChildProcess.BeamCluster, ["FIRST_PORT"] = "0", ["BeamCluster__ProbeTimeoutSeconds"] = "30" };
        await using var script = new ChildProcess([Repository.PathOf("deploy/local-cluster"), "2"], settings);
        try
        {
            await Wait.UntilAsync(() => script.Process.HasExited || script.Output.Contains("Ctrl+C", StringComparison.Ordinal));
            Assert.False(script.Process.HasExited, script.Errors);
            var address = Address().Match(script.Output).Value;
            await Wait.ForAsync(() => CliRun.OfAsync("status", "--server", address), status => status.Output.Split("SERVER_STATE_ACTIVE").Length == 3);
        }
        finally
        {
            await script.SignalAsync("TERM");
            await script.ExitAsync();
        }

        Assert.Equal(0, script.Process.ExitCode);
        Assert.False(Directory.Exists(LogFolder().Match(script.Output).Result("$1")));
    }

    [Fact]
    public async Task The_scripts_certificates_serve_the_API_and_admit_to_the_cluster()
    {
        Assert.SkipUnless(File.Exists("/usr/bin/openssl") && OperatingSystem.IsLinux(), "It needs OpenSSL 3.");
        using var parent = new TempFolder();
        string PathOf(string name) => Path.Combine(parent.Path, "certificates", name);
        Assert.Equal(0, (await ChildProcess.RunAsync(Repository.PathOf("deploy/make-certificates"), PathOf(""), "beams.example", "192.0.2.7")).ExitCode);

        await using var server = await TestServer.StartAsync(s => s with { Certificate = PathOf("api.pem"), Key = PathOf("api.key") });
        (await CliRun.OfAsync("status", "--server", server.Address.ToString(), "--ca-certificate", PathOf("api-ca.pem"))).Succeeded();
        var member = new ClusterSettings { ClusterCertificate = PathOf("cluster.pem"), ClusterKey = PathOf("cluster.key"), ClusterCa = PathOf("cluster-ca.pem") };
        Assert.NotNull(ClusterTls.Of(member));
        Assert.Throws<InvalidInputException>(() => ClusterTls.Of(member with { ClusterCertificate = PathOf("api.pem"), ClusterKey = PathOf("api.key") }));
    }

    [Fact]
    public void The_manifests_fit_the_Kubernetes_schema_and_their_settings_are_secure()
    {
        var manifests = KubernetesYaml.LoadAllFromString(File.ReadAllText(Repository.PathOf("deploy/kubernetes/beamcluster.yaml")), strict: true);

        var container = manifests.OfType<V1Deployment>().Single().Spec.Template.Spec.Containers.Single();
        var settings = SecureSettings(container.Env.Select(variable => (variable.Name, variable.Value ?? "2")));
        Assert.Equal([settings.ListenEndPoint.Port, settings.SiloPort, settings.GatewayPort], container.Ports.Select(port => port.ContainerPort));
    }

    [Fact]
    public void The_Compose_files_settings_are_secure() =>
        SecureSettings(Setting().Matches(File.ReadAllText(Repository.PathOf("deploy/compose.yaml"))).Select(line => (line.Groups[1].Value, line.Groups[2].Value)));

    /// <summary>Reads variables on top of the image's, as a server would.</summary>
    private static ServerSettings SecureSettings(IEnumerable<(string Name, string Value)> variables)
    {
        var image = Setting().Matches(File.ReadAllText(Repository.PathOf("deploy/Dockerfile"))).Select(line => (Name: line.Groups[1].Value, line.Groups[2].Value));
        var configuration = new ConfigurationBuilder().AddInMemoryCollection().Build();
        foreach (var (name, value) in image.Concat(variables))
            configuration[name.Replace("__", ":", StringComparison.Ordinal)] = value;
        var (settings, rules) = (SettingsReader.Read(configuration), new InputRules());
        settings.Check(rules);
        rules.ThrowIfBroken();
        Assert.True(settings is { TokensRequired: true, Postgres: not null, Certificate: not null, ClusterCertificate: not null, AdvertisedAddress: not "127.0.0.1" });
        return settings;
    }

    [GeneratedRegex(@"http://\S+")]
    private static partial Regex Address();

    [GeneratedRegex(@"Logs are in (\S+)\. ")]
    private static partial Regex LogFolder();

    [GeneratedRegex(@"(BeamCluster__\w+)(?:=|: )(.+)")]
    private static partial Regex Setting();
}
